// Package app puts the server together from its configuration, and runs it.
package app

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/alecthomas/kong"
	"github.com/go-chi/chi/v5"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/passkey"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/httpapi"
	"example.com/counterfoil/server/internal/front/portal"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/server/internal/upkeep/integrity"
	"example.com/counterfoil/server/internal/upkeep/jobs"
	"example.com/counterfoil/server/internal/upkeep/mail"
	"example.com/counterfoil/server/internal/upkeep/witness"
	"example.com/counterfoil/sync/tsa"
)

// Config is the server's settings. The tags make each a flag and an environment variable.
type Config struct {
	DatabaseURL    string         `required:"" placeholder:"URL" help:"Postgres, as the app's role. Keep its password out of flags: use the environment or a password file."`
	Keys           string         `default:"/var/lib/counterfoil/keys" placeholder:"DIR" help:"The key folder."`
	Files          string         `default:"/var/lib/counterfoil/attachments" placeholder:"PLACE" help:"Where attachments are kept: a folder, or s3://BUCKET/PREFIX."`
	Instance       string         `placeholder:"NAME" help:"This instance's name among those that share the key folder. The host's name by default."`
	Environment    string         `default:"production" placeholder:"NAME" help:"This deployment's name. API credentials are for one environment, and export records name it."`
	PublicURL      string         `default:"http://127.0.0.1:8443" placeholder:"URL" help:"Where users reach the server, for links."`
	TrustedProxies []netip.Prefix `placeholder:"CIDR" help:"Proxies whose X-Forwarded-For is believed."`
	Limits         auth.Limits    `embed:"" prefix:"limit-" group:"Limits"`
	Rates          web.Rates      `embed:"" prefix:"rate-" group:"Limits"`
	SMTP           mail.Config    `embed:"" prefix:"smtp-" group:"Email"`

	SSOHosts []string `name:"sso-hosts" placeholder:"HOST[:PORT]" help:"Single sign-on providers that may be at a private address, and are reached through HTTPS_PROXY if it is set. Any other must be public."`

	Witnesses []witness.Witness `placeholder:"URL=KEY" help:"Witnesses that cosign each firm's checkpoints. At most 16."`
	TSA       []tsa.Authority   `name:"tsa" placeholder:"URL" help:"RFC 3161 authorities that timestamp each firm's checkpoints. At most 4."`

	Durable       durable.Config `embed:"" group:"Durability"`
	S3            objects.S3     `embed:"" prefix:"s3-" group:"Durability"`
	OperatorEmail string         `placeholder:"ADDRESS" group:"Email" help:"Who hears of an integrity incident, beside the firm's admins."`

	// Now replaces the real clock.
	Now func() time.Time `kong:"-"`
}

// Defaults returns the settings that a server has if it is given none.
func Defaults() (config Config) {
	// Unlike kong.ApplyDefaults, this does not ask for the required settings.
	parsed, err := kong.Trace(kong.Must(&config), nil)
	if err = errors.Join(err, parsed.ApplyDefaults()); err != nil {
		panic(err)
	}
	return config
}

// An App is a server that is connected, and ready to serve.
type App struct {
	*web.Site
	Handler http.Handler
	// Control, if it is set, is where [App.Serve] answers operators and serves metrics.
	Control net.Listener
	// SkipDaily runs no jobs: their work is left to whoever calls it.
	SkipDaily bool
	// Outbox is nil if the server sends no email.
	Outbox *mail.Outbox
	Copy   *durable.Copy

	config Config
}

// Open connects to the database, and refuses one that would not isolate tenants.
func Open(ctx context.Context, config Config) (*App, error) {
	if config.Instance == "" {
		config.Instance, _ = os.Hostname()
	}
	if err := errors.Join(witness.Check(config.Witnesses), tsa.Check(config.TSA)); err != nil {
		return nil, err
	}
	ring, err := keys.Open(config.Keys, config.Instance)
	if err != nil {
		return nil, err
	}
	db, err := store.Open(ctx, config.DatabaseURL, ring, config.Now)
	if err != nil {
		return nil, err
	}
	site := &web.Site{
		Writer: &write.Writer{
			Store: db, Notary: notary.New(db),
			Guard: &auth.Guard{
				Store: db, Limits: config.Limits, Environment: config.Environment,
				SSO: sso.New(config.PublicURL, config.SSOHosts, db.Now), Passkeys: passkey.New(config.PublicURL),
			},
			PublicURL: config.PublicURL,
		},
		Limiter: web.NewLimiter(config.Rates, db.Now), TrustedProxies: config.TrustedProxies,
		Downloads: web.NewDownloads(db.Connections()), Imports: web.NewImports(db.Connections()),
	}
	copied, err := openStores(site.Writer, config)
	if err != nil {
		db.Close()
		return nil, err
	}
	var outbox *mail.Outbox
	if config.SMTP.Host != "" {
		if outbox, err = mail.Open(db, config.SMTP, config.PublicURL); err != nil {
			db.Close()
			return nil, err
		}
		site.QueueLetter = outbox.Post
	}
	router := chi.NewRouter()
	router.Use(web.Observe)
	httpapi.Mount(router, site)
	portal.Mount(router, site)
	a := &App{Site: site, Handler: router, Outbox: outbox, Copy: copied, config: config}
	site.HearCheckpoint = (&integrity.Listener{Checker: a.Integrity()}).Hear
	return a, nil
}

// Close disconnects.
func (a *App) Close() { a.Store.Close() }

// Serve answers on the listener, and does the background work, until ctx ends.
func (a *App) Serve(ctx context.Context, listener net.Listener, config *tls.Config) error {
	// The notary outlives the requests, so that it signs the last of them.
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()
	workers.Go(func() { a.Notary.Run(background) })
	if !a.SkipDaily {
		queue, err := jobs.Open(ctx, a.config.DatabaseURL, a.Store, a.jobs())
		if err != nil {
			return err
		}
		workers.Go(func() { queue.Run(background) })
	}
	if a.Outbox != nil {
		workers.Go(func() { a.Outbox.Run(background) })
	}

	listeners, ctx := errgroup.WithContext(ctx)
	listeners.Go(func() error { return a.answer(ctx, listener, a.Handler, config) })
	if a.Control != nil {
		listeners.Go(func() error { return a.answer(ctx, a.Control, a.controlHandler(), config) })
	}
	return listeners.Wait()
}
