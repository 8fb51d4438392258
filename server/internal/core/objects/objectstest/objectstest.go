// Package objectstest runs a real S3 service, versitygw, on loopback for a test.
package objectstest

import (
	"crypto/rand"
	"net"
	"os/exec"
	"testing"
	"time"

	"github.com/minio/minio-go/v7"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/testing/tools"
)

// The buckets that [Start] makes. Only the first has Object Lock.
const (
	Locked   = "locked"
	Erasable = "erasable"
)

// Region is where the service says that it is. The settings that [Start] returns leave it to be found out.
const Region = "eu-west-2"

// Start runs the service until the test ends, and sets the secret key in the
// environment. It skips the test if versitygw is not installed.
func Start(t *testing.T) objects.S3 {
	t.Helper()
	program := tools.Path(t, "versitygw", "peers")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address, secret := listener.Addr().String(), rand.Text()
	check(t, listener.Close())
	t.Setenv(objects.SecretVariable, secret)
	s3 := objects.S3{Endpoint: "http://" + address, AccessKey: "example"}

	gateway := exec.Command(program, "--port", address, "--region", Region, "--quiet",
		"posix", "--versioning-dir", t.TempDir(), t.TempDir())
	gateway.Env = []string{"ROOT_ACCESS_KEY=" + s3.AccessKey, "ROOT_SECRET_KEY=" + secret}
	check(t, gateway.Start())
	t.Cleanup(func() {
		_ = gateway.Process.Kill()
		_ = gateway.Wait() // It reports the kill.
	})
	awaitListener(t, address)
	client, err := s3.Client()
	check(t, err)
	check(t, client.MakeBucket(t.Context(), Locked, minio.MakeBucketOptions{Region: Region, ObjectLocking: true}))
	check(t, client.MakeBucket(t.Context(), Erasable, minio.MakeBucketOptions{Region: Region}))
	return s3
}

func awaitListener(t *testing.T, address string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if conn, err := net.Dial("tcp", address); err == nil {
			check(t, conn.Close())
			return
		}
	}
	t.Fatal("versitygw did not start listening")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
