package objects_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
)

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error that says %q", err, words)
	}
}

func serving(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// demanding returns the settings of a service that denies all but one key, with its token.
func demanding(t *testing.T, key, token string) objects.S3 {
	return objects.S3{Region: objectstest.Region, Endpoint: serving(t, func(w http.ResponseWriter, r *http.Request) {
		signed := strings.Contains(r.Header.Get("Authorization"), "Credential="+key+"/")
		if !signed || r.Header.Get("X-Amz-Security-Token") != token {
			http.Error(w, "<Error><Code>AccessDenied</Code><Message>Denied.</Message></Error>", http.StatusForbidden)
		}
	})}
}

// roleService stands in for a container's agent, and counts the requests that it gets. Its first
// credentials have already expired. The environment leads to it, and to nowhere else.
func roleService(t *testing.T) (url string, asked *atomic.Int64) {
	asked = new(atomic.Int64)
	url = serving(t, func(w http.ResponseWriter, _ *http.Request) {
		n := asked.Add(1)
		expiry := time.Now().Add(time.Duration(n-1)*time.Hour - time.Minute)
		fmt.Fprintf(w, `{"AccessKeyId":"role","SecretAccessKey":"secret","Token":"token-%d","Expiration":%q}`,
			n, expiry.Format(time.RFC3339))
	})
	t.Setenv("AWS_CONTAINER_CREDENTIALS_FULL_URI", url)
	for _, name := range []string{
		"AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
		"AWS_CONTAINER_AUTHORIZATION_TOKEN", "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE",
	} {
		t.Setenv(name, "")
	}
	return url, asked
}

func put(t *testing.T, s3 objects.S3) error {
	return open(t, "s3://example", objects.Erasable, s3).Put(t.Context(), "a", nil)
}

func TestATemporaryKeySendsItsTokenAndADenialNamesTheAction(t *testing.T) {
	s3 := demanding(t, "example", "token")
	s3.AccessKey = "example"
	t.Setenv(objects.SecretVariable, "secret")
	t.Setenv(objects.SessionTokenVariable, "")
	wantError(t, put(t, s3), "needs s3:PutObject")
	t.Setenv(objects.SessionTokenVariable, "token")
	check(t, put(t, s3))
}

func TestARolesCredentialsAreKeptUntilTheyExpire(t *testing.T) {
	url, asked := roleService(t)
	s3 := demanding(t, "role", "token-2")
	s3.Role, s3.RoleEndpoint = true, url
	store := open(t, "s3://example", objects.Erasable, s3)
	if asked.Load() != 0 {
		t.Error("opening the store asked for credentials")
	}
	_ = store.Put(t.Context(), "a", nil) // This uses up those that have expired.
	check(t, store.Put(t.Context(), "a", nil))
	check(t, store.Put(t.Context(), "a", nil))
	if asked.Load() != 2 {
		t.Errorf("credentials were fetched %d times, want 2", asked.Load())
	}

	s3.RoleEndpoint = serving(t, http.NotFound)
	wantError(t, put(t, s3), "has a role")
}

func TestARoleIsUsedOnlyWhenAskedFor(t *testing.T) {
	url, asked := roleService(t)
	s3 := demanding(t, "role", "token-1")
	s3.RoleEndpoint = url
	_, err := s3.Client()
	wantError(t, err, "S3 needs --s3-role, or")

	s3.AccessKey = "another"
	t.Setenv(objects.SecretVariable, "secret")
	wantError(t, put(t, s3), "Denied")
	s3.Role = true
	_, err = s3.Client()
	wantError(t, err, "not both")
	if asked.Load() != 0 {
		t.Error("the role's credentials were fetched")
	}
}

func TestTheRegionIsFoundOutAndAWrongOneIsNamed(t *testing.T) {
	s3 := objectstest.Start(t)
	check(t, open(t, "s3://erasable", objects.Erasable, s3).Ready(t.Context()))
	s3.Region = "us-east-1"
	wantError(t, open(t, "s3://erasable", objects.Erasable, s3).Ready(t.Context()), "--s3-region")
}
