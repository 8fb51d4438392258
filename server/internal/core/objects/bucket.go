package objects

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/server/internal/core/loopback"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// LockYears is how long S3 is told to keep a locked object.
const LockYears = 10

// SecretVariable holds the S3 secret key. No flag does, since any process can read those.
const SecretVariable = "COUNTERFOIL_S3_SECRET_KEY"

// S3 names the service that holds the buckets. The tags make each a flag, and
// name its variable, which would otherwise have S_3 in it.
type S3 struct {
	Endpoint  string `env:"COUNTERFOIL_S3_ENDPOINT" placeholder:"URL" help:"The S3 service, for any place given as s3://BUCKET/PREFIX."`
	Region    string `env:"COUNTERFOIL_S3_REGION" default:"us-east-1" help:"Its region."`
	AccessKey string `env:"COUNTERFOIL_S3_ACCESS_KEY" placeholder:"ID" help:"The access key. The secret is read from COUNTERFOIL_S3_SECRET_KEY."`
}

// Client connects to nothing yet. It uses only the credentials given, and looks for no others.
func (s S3) Client() (*minio.Client, error) {
	address, err := url.Parse(s.Endpoint)
	if err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http" {
		return nil, fmt.Errorf("--s3-endpoint must be a URL such as https://s3.example.com, not %q", s.Endpoint)
	}
	if address.Scheme == "http" && !loopback.Is(address.Hostname()) {
		return nil, fmt.Errorf("plain HTTP is only for loopback: use https for %s", address.Host)
	}
	secret := os.Getenv(SecretVariable)
	if s.AccessKey == "" || secret == "" {
		return nil, fmt.Errorf("S3 needs --s3-access-key, and its secret in %s", SecretVariable)
	}
	return minio.New(address.Host, &minio.Options{
		Creds:  credentials.NewStaticV4(s.AccessKey, secret, ""),
		Secure: address.Scheme == "https", Region: s.Region, MaxRetries: 3,
	})
}

// Object Lock protects versions, not names: anyone with the key can still lay a new
// version or a delete marker over a name. So a locked bucket is read by oldest version.
type bucket struct {
	client       *minio.Client
	name, prefix string
	mode         Mode
}

func openBucket(place string, mode Mode, s3 S3) (Store, error) {
	name, prefix, _ := strings.Cut(place, "/")
	client, err := s3.Client()
	return bucket{client, name, prefix, mode}, err
}

func (b bucket) key(name string) string { return path.Join(b.prefix, name) }

func (b bucket) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case minio.ToErrorResponse(err).Code == minio.NoSuchKey:
		err = fs.ErrNotExist
	}
	return fmt.Errorf("s3://%s: %w", b.name, err)
}

func (b bucket) Ready(ctx context.Context) error {
	if b.mode == Locked {
		lock, _, _, _, err := b.client.GetObjectLockConfig(ctx, b.name)
		if err == nil && lock != "Enabled" || minio.ToErrorResponse(err).Code == "ObjectLockConfigurationNotFoundError" {
			return fmt.Errorf("s3://%s does not have Object Lock: make a bucket with it enabled", b.name)
		}
		return b.explain(err)
	}
	versioning, err := b.client.GetBucketVersioning(ctx, b.name)
	if err == nil && versioning.Status != "" {
		return fmt.Errorf("s3://%s keeps old versions, so nothing in it could be erased: "+
			"use a bucket that has never had versioning", b.name)
	}
	return b.explain(err)
}

func (b bucket) Put(ctx context.Context, name string, content []byte) error {
	options := minio.PutObjectOptions{SendContentMd5: true, DisableMultipart: true}
	if b.mode == Locked {
		options.Mode, options.RetainUntilDate = minio.Compliance, time.Now().UTC().AddDate(LockYears, 0, 0)
	}
	_, err := b.client.PutObject(ctx, b.name, b.key(name), bytes.NewReader(content), int64(len(content)), options)
	return b.explain(err)
}

// version returns the version that stands for the name: "" in an erasable bucket.
func (b bucket) version(ctx context.Context, name string) (oldest string, err error) {
	if b.mode == Erasable {
		return "", nil
	}
	// Versions come newest first.
	everyVersion := minio.ListObjectsOptions{Prefix: b.key(name), WithVersions: true, Recursive: true}
	for object := range b.client.ListObjectsIter(ctx, b.name, everyVersion) {
		if object.Err != nil {
			return "", object.Err
		} else if object.Key == b.key(name) && !object.IsDeleteMarker {
			oldest = object.VersionID
		}
	}
	return oldest, ctx.Err()
}

func (b bucket) Get(ctx context.Context, name string) (io.ReadCloser, error) {
	version, err := b.version(ctx, name)
	if err != nil {
		return nil, b.explain(err)
	}
	content, _, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name,
		b.key(name), minio.GetObjectOptions{VersionID: version})
	return content, b.explain(err)
}

func (b bucket) List(ctx context.Context, dir, after string) (names []string, err error) {
	options := minio.ListObjectsOptions{Prefix: b.key(dir) + "/", WithVersions: b.mode == Locked, Recursive: true}
	if after != "" {
		options.StartAfter = options.Prefix + after
	}
	for object := range b.client.ListObjectsIter(ctx, b.name, options) {
		if object.Err != nil {
			return nil, b.explain(object.Err)
		}
		name := strings.TrimPrefix(object.Key, options.Prefix)
		if name > after && !object.IsDeleteMarker && !strings.Contains(name, "/") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), ctx.Err()
}

func (b bucket) Delete(ctx context.Context, name string) error {
	version, err := b.version(ctx, name)
	if err == nil {
		err = b.client.RemoveObject(ctx, b.name, b.key(name), minio.RemoveObjectOptions{VersionID: version})
	}
	return b.explain(err)
}
