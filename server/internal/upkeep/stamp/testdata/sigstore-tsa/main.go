// Sigstore-tsa is sigstore/timestamp-authority as a peer for tests. That project's own
// server also listens on a fixed port of every interface, so this starts its API alone.
// .ci/setup builds it, in a module of its own.
//
//	sigstore-tsa serve                        prints its address, which is on loopback
//	sigstore-tsa verify REPLY DATA CHAIN.pem
package main

import (
	"bytes"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/sigstore/sigstore/pkg/cryptoutils"
	"github.com/sigstore/timestamp-authority/v2/pkg/server"
	"github.com/sigstore/timestamp-authority/v2/pkg/verification"
	"github.com/spf13/viper"
)

func main() {
	switch args := os.Args[1:]; {
	case len(args) == 1 && args[0] == "serve":
		serve()
	case len(args) == 4 && args[0] == "verify":
		verify(must(os.ReadFile(args[1])), must(os.ReadFile(args[2])), must(os.ReadFile(args[3])))
	default:
		log.Fatal("usage: sigstore-tsa serve | verify REPLY DATA CHAIN.pem")
	}
}

func serve() {
	const policy = "1.3.6.1.4.1.57264.2"
	viper.Set("timestamp-signer", "memory")
	viper.Set("timestamp-signer-hash", "sha256")
	viper.Set("default-policy-oid", policy)
	viper.Set("accepted-policy-oids", []string{policy})
	viper.Set("max-request-body-size", 1<<20)
	api := server.NewRestAPIServer("127.0.0.1", 0, []string{"http"}, false, time.Minute, time.Minute)
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Println(listener.Addr())
	log.Fatal(http.Serve(listener, api.GetHandler()))
}

func verify(reply, data, chainPEM []byte) {
	chain := must(cryptoutils.UnmarshalCertificatesFromPEM(chainPEM))
	root := len(chain) - 1
	must(verification.VerifyTimestampResponse(reply, bytes.NewReader(data),
		verification.VerifyOpts{Intermediates: chain[1:root], Roots: chain[root:]}))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
