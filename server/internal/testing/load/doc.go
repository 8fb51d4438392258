// Package load measures writes over HTTP beside pgbench, on one private PostgreSQL
// with durable commits. It also measures imports. It holds only benchmarks, which need Linux:
//
//	go test -run '^$' -bench . -benchtime 1x ./server/internal/testing/load
//
// The clients, the server and the database share the machine, as pgbench and the
// database do.
package load
