package command

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/release"
)

type serve struct {
	app.Config    `embed:""`
	Listen        string `default:"127.0.0.1:8443" placeholder:"ADDR" help:"The address to listen on."`
	ControlListen string `placeholder:"ADDR" help:"A private address for operators and metrics, such as 127.0.0.1:8444. With none, neither is served."`
	TLSCert       string `name:"tls-cert" and:"tls" type:"existingfile" placeholder:"FILE" help:"The certificate chain, in PEM."`
	TLSKey        string `name:"tls-key" and:"tls" type:"existingfile" placeholder:"FILE" help:"Its private key, in PEM."`
}

func (s *serve) Run(ctx context.Context) error {
	var config *tls.Config
	if s.TLSCert != "" {
		certificate, err := tls.LoadX509KeyPair(s.TLSCert, s.TLSKey)
		if err != nil {
			return fmt.Errorf("read the TLS certificate: %w", err)
		}
		config = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	listener, err := s.listen(s.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	server, err := app.Open(ctx, s.Config)
	if err != nil {
		return err
	}
	defer server.Close()
	log := slog.With("address", listener.Addr().String(), "tls", config != nil, "version", release.Version())
	if s.ControlListen != "" {
		if server.Control, err = s.listen(s.ControlListen); err != nil {
			return err
		}
		defer server.Control.Close()
		log = log.With("control", server.Control.Addr().String())
	}
	log.Info("serving")
	return server.Serve(ctx, listener, config)
}

func (s *serve) listen(address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err == nil && s.TLSCert == "" && len(s.TrustedProxies) == 0 && !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
		return nil, errors.Join(errors.New("plain HTTP is only for loopback: "+
			"give --tls-cert and --tls-key, or name the proxy that does TLS with --trusted-proxies"), listener.Close())
	}
	return listener, err
}

type migrate struct {
	Owner   owner  `embed:""`
	AppRole string `default:"counterfoil_app" placeholder:"ROLE" help:"The role that serve connects as."`
	Keys    string `default:"/var/lib/counterfoil/keys" placeholder:"DIR" help:"The key folder."`
}

func (m *migrate) Run(ctx context.Context) error {
	ownerURL, err := m.Owner.url(ctx)
	if err != nil {
		return err
	}
	applied, err := store.Migrate(ctx, ownerURL, m.AppRole)
	if err != nil {
		return err
	}
	if err := keys.Create(m.Keys); err != nil {
		return fmt.Errorf("make the key folder: %w", err)
	}
	fmt.Printf("The database is up to date (%d migrations applied). The keys are in %s.\n", applied, m.Keys)
	return nil
}
