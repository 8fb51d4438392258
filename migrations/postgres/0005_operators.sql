-- The operator's side: the job queue, the control plane, and what it sets for each tenant.

-- +goose Up

-- River's own migrations fill this.
CREATE SCHEMA river;

CREATE FUNCTION every_tenant() RETURNS uuid[]
    LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp
    RETURN ARRAY(SELECT tenant_id FROM tenants ORDER BY slug);
REVOKE ALL ON ROUTINE every_tenant FROM PUBLIC;
