package objects

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"example.com/counterfoil/server/internal/core/loopback"
)

// The variables that hold the secret key, and a temporary key's token. No flag does, since any process can read those.
const (
	SecretVariable       = "COUNTERFOIL_S3_SECRET_KEY"
	SessionTokenVariable = "COUNTERFOIL_S3_SESSION_TOKEN"
)

// S3 names the service that holds the buckets. The tags make each a flag, and
// name its variable, which would otherwise have S_3 in it.
type S3 struct {
	Endpoint     string `env:"COUNTERFOIL_S3_ENDPOINT" placeholder:"URL" help:"The S3 service, for any place given as s3://BUCKET/PREFIX."`
	Region       string `env:"COUNTERFOIL_S3_REGION" placeholder:"NAME" help:"Its region. By default, the one in the endpoint's name, or else each bucket is asked."`
	AccessKey    string `env:"COUNTERFOIL_S3_ACCESS_KEY" placeholder:"ID" help:"The access key. The secret is read from COUNTERFOIL_S3_SECRET_KEY, and any token from COUNTERFOIL_S3_SESSION_TOKEN."`
	Role         bool   `env:"COUNTERFOIL_S3_ROLE" help:"In place of a key, use the IAM role of this machine, task or pod."`
	RoleEndpoint string `env:"COUNTERFOIL_S3_ROLE_ENDPOINT" placeholder:"URL" help:"Where to ask for the role's credentials, if not at AWS's usual address."`
}

// Client connects to nothing yet. It uses only the credentials that the settings name, and looks for no others.
func (s S3) Client() (*minio.Client, error) {
	address, err := safeURL("--s3-endpoint", s.Endpoint)
	if err != nil {
		return nil, err
	}
	signer, err := s.credentials()
	if err != nil {
		return nil, err
	}
	return minio.New(address.Host, &minio.Options{
		Creds: signer, Secure: address.Scheme == "https", Region: s.Region, MaxRetries: 3,
	})
}

func safeURL(flag, text string) (*url.URL, error) {
	address, err := url.Parse(text)
	if err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http" {
		return nil, fmt.Errorf("%s must be a URL such as https://s3.example.com, not %q", flag, text)
	}
	if address.Scheme == "http" && !loopback.Is(address.Hostname()) {
		return nil, fmt.Errorf("plain HTTP is only for loopback: use https for %s", address.Host)
	}
	return address, nil
}

func (s S3) credentials() (*credentials.Credentials, error) {
	secret := os.Getenv(SecretVariable)
	switch {
	case s.Role && s.AccessKey != "":
		return nil, errors.New("give either --s3-role or --s3-access-key, and not both")
	case s.Role:
		return s.roleCredentials()
	case s.AccessKey == "" || secret == "":
		return nil, fmt.Errorf("S3 needs --s3-role, or --s3-access-key with its secret in %s", SecretVariable)
	}
	return credentials.NewStaticV4(s.AccessKey, secret, os.Getenv(SessionTokenVariable)), nil
}

// roleCredentials are fetched when they are first needed, and again before they expire.
func (s S3) roleCredentials() (*credentials.Credentials, error) {
	if s.RoleEndpoint != "" {
		if _, err := safeURL("--s3-role-endpoint", s.RoleEndpoint); err != nil {
			return nil, err
		}
	}
	// What AWS serves over plain HTTP is on the machine's own link, and must not go through a proxy.
	proxy := func(request *http.Request) (*url.URL, error) {
		if request.URL.Scheme == "http" {
			return nil, nil
		}
		return http.ProxyFromEnvironment(request)
	}
	client := &http.Client{Timeout: 10 * time.Second, Transport: &http.Transport{Proxy: proxy}}
	return credentials.New(role{&credentials.IAM{Client: client, Endpoint: s.RoleEndpoint, Region: s.Region}}), nil
}

// A role says in its errors that they are not the bucket's.
type role struct{ *credentials.IAM }

func (r role) RetrieveWithCredContext(cc *credentials.CredContext) (credentials.Value, error) {
	value, err := r.IAM.RetrieveWithCredContext(cc)
	if err != nil {
		err = fmt.Errorf("get the credentials for --s3-role: %w: check that this machine, task or pod has a role", err)
	}
	return value, err
}
