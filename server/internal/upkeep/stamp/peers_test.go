package stamp_test

import (
	"bufio"
	"encoding/asn1"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/tools"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

// A folder is where a test runs other programs.
type folder struct {
	t   *testing.T
	dir string
}

func (d folder) write(name string, content []byte) {
	check(d.t, os.WriteFile(filepath.Join(d.dir, name), content, 0o600))
}

func (d folder) command(program, args string) *exec.Cmd {
	cmd := exec.CommandContext(d.t.Context(), program, strings.Fields(args)...)
	cmd.Dir, cmd.Env = d.dir, append(os.Environ(), "COUNTERFOIL_PASSPHRASE=example passphrase")
	return cmd
}

func (d folder) run(program, args string) string {
	d.t.Helper()
	said, err := d.command(program, args).CombinedOutput()
	if err != nil {
		d.t.Fatalf("%s %s: %v\n%s", program, args, err, said)
	}
	return string(said)
}

const opensslConfig = `
[req]
distinguished_name = name
[name]
[root]
basicConstraints = critical,CA:true
[signer]
extendedKeyUsage = critical,timeStamping
[tsa]
default_tsa = example
[example]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
default_policy = 2.999.1
digests = sha256
ess_cert_id_alg = sha256
accuracy = secs:1
clock_precision_digits = 3
`

// startOpenSSL answers each request with openssl ts, under an RSA key.
func startOpenSSL(d folder) (url string, chain []byte) {
	if _, err := exec.LookPath("openssl"); err != nil {
		d.t.Skip("there is no openssl: run .ci/setup peers")
	}
	d.write("openssl.cnf", []byte(opensslConfig))
	d.write("serial", []byte("01\n"))
	const certify = "req -config openssl.cnf -x509 -newkey rsa:2048 -nodes "
	d.run("openssl", certify+"-extensions root -subj /CN=Root -keyout root.key -out root.pem")
	d.run("openssl", certify+"-extensions signer -subj /CN=OpenSSL -CA root.pem -CAkey root.key -keyout signer.key -out signer.pem")
	return serve(d.t, func(w http.ResponseWriter, r *http.Request) {
		reply := d.command("openssl", "ts -reply -config openssl.cnf -queryfile /dev/stdin")
		reply.Stdin, reply.Stdout = r.Body, w
		if err := reply.Run(); err != nil {
			d.t.Error(err)
		}
	}), []byte(d.run("openssl", "x509 -in signer.pem") + d.run("openssl", "x509 -in root.pem"))
}

func startSigstore(d folder, program string) (url string, chain []byte) {
	cmd := d.command(program, "serve")
	said, err := cmd.StdoutPipe()
	check(d.t, err)
	check(d.t, cmd.Start())
	d.t.Cleanup(func() { _ = cmd.Wait() }) // The end of the test's context has killed it.
	address, err := bufio.NewReader(said).ReadString('\n')
	check(d.t, err)
	url = "http://" + strings.TrimSpace(address) + "/api/v1/timestamp"
	reply, err := http.Get(url + "/certchain")
	check(d.t, err)
	defer reply.Body.Close()
	chain, err = io.ReadAll(reply.Body)
	check(d.t, err)
	return url, chain
}

func TestRealAuthoritiesStampTheLogAndTheirOwnVerifiersAgree(t *testing.T) {
	t.Parallel()
	d, sigstore := folder{t, t.TempDir()}, tools.Path(t, "sigstore-tsa", "peers")
	opensslURL, opensslChain := startOpenSSL(d)
	sigstoreURL, sigstoreChain := startSigstore(d, sigstore)
	f := newFirm(t, opensslURL, sigstoreURL)
	_, err := f.Stamper().Stamp(t.Context(), f.ID)
	check(t, err)

	for _, stamp := range f.stamps() {
		chain := sigstoreChain
		if strings.HasSuffix(opensslURL, stamp.Authority) {
			chain = opensslChain
		}
		// The signer's own certificate comes first. It is left out, so that the chain must be followed.
		_, issuers, _ := strings.Cut(string(chain), "-----END CERTIFICATE-----\n")
		roots, err := evidence.ParseTSARoots([]byte(issuers))
		check(t, err)
		if got := f.verifyPack(roots); got.Trusted != 1 || got.Untrusted != 1 {
			t.Errorf("under the roots of %s: %+v", stamp.Authority, got)
		}

		type status struct{ Granted int }
		reply, err := asn1.Marshal(struct {
			Status status
			Token  asn1.RawValue
		}{Token: asn1.RawValue{FullBytes: stamp.Token}})
		check(t, err)
		d.write("reply", reply)
		d.write("token", stamp.Token)
		d.write("chain.pem", chain)
		d.write("checkpoint", stamp.Checkpoint.Note)
		const byOpenSSL, bySigstore = "ts -verify -token_in -in token -data checkpoint -CAfile chain.pem", "verify reply checkpoint chain.pem"
		d.run("openssl", byOpenSSL)
		d.run(sigstore, bySigstore)
		d.write("checkpoint", []byte("another"))
		if d.command("openssl", byOpenSSL).Run() == nil || d.command(sigstore, bySigstore).Run() == nil {
			t.Error("a peer passes the token for other data")
		}
	}
	if n := len(f.stamps()); n != 2 {
		t.Errorf("there are %d stamps", n)
	}
}

func TestTheFirstReleaseVerifiesAPackWithStampsAndARevocation(t *testing.T) {
	t.Parallel()
	d, first := folder{t, t.TempDir()}, tools.Path(t, filepath.Join("0.1.0", "counterfoil"), "releases")
	f := newFirm(t, serve(t, logtest.NewAuthority(t, "Example TSA").ServeHTTP))
	exceptions := func() int {
		d.write("pack.zip", f.admin.Post("/api/audit/export", nil).Want(http.StatusOK).Content)
		d.run(first, "verify pack.zip --key "+f.Key.String())
		d.run(first, "open pack.zip --key "+f.Key.String()+" --replica review")
		return strings.Count(d.run(first, "checks --json --replica review"), `"exception"`)
	}
	f.write("Example Advisers Ltd")
	before := exceptions()
	check(t, f.Stamper().Run(t.Context(), f.ID))
	_, err := f.Notary.Revoke(t.Context(), f.ID, evidence.Key{}, 3, "Stolen.")
	check(t, err)
	_, err = f.Stamper().Stamp(t.Context(), f.ID)
	check(t, err)
	if after := exceptions(); after != before || len(f.stamps()) != 2 {
		t.Errorf("with %d stamps its checks give %d exceptions, and without them %d", len(f.stamps()), after, before)
	}
}
