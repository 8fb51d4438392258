package objects

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
)

// LockYears is how long S3 is told to keep a locked object.
const LockYears = 10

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

// explain adds the bucket to an error, and what to put right. needs is the IAM actions of the request that failed.
func (b bucket) explain(err error, needs string) error {
	if err == nil {
		return nil
	}
	switch minio.ToErrorResponse(err).Code {
	case minio.NoSuchKey:
		err = fs.ErrNotExist
	case minio.AccessDenied:
		err = fmt.Errorf("%w (the key or role needs %s)", err, needs)
	case "AuthorizationHeaderMalformed", "PermanentRedirect":
		err = fmt.Errorf("%w (check --s3-region and --s3-endpoint)", err)
	case "InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken":
		err = fmt.Errorf("%w (check --s3-access-key, its secret and any session token)", err)
	}
	return fmt.Errorf("s3://%s: %w", b.name, err)
}

// needs returns the IAM actions for this kind of bucket.
func (b bucket) needs(ifErasable, ifLocked string) string {
	if b.mode == Locked {
		return ifLocked
	}
	return ifErasable
}

func (b bucket) Ready(ctx context.Context) error {
	if b.mode == Locked {
		lock, _, _, _, err := b.client.GetObjectLockConfig(ctx, b.name)
		if err == nil && lock != "Enabled" || minio.ToErrorResponse(err).Code == "ObjectLockConfigurationNotFoundError" {
			return fmt.Errorf("s3://%s does not have Object Lock: make a bucket with it enabled", b.name)
		}
		return b.explain(err, "s3:GetBucketObjectLockConfiguration")
	}
	versioning, err := b.client.GetBucketVersioning(ctx, b.name)
	if err == nil && versioning.Status != "" {
		return fmt.Errorf("s3://%s keeps old versions, so nothing in it could be erased: "+
			"use a bucket that has never had versioning", b.name)
	}
	return b.explain(err, "s3:GetBucketVersioning")
}

func (b bucket) Put(ctx context.Context, name string, content []byte) error {
	options := minio.PutObjectOptions{SendContentMd5: true, DisableMultipart: true}
	if b.mode == Locked {
		options.Mode, options.RetainUntilDate = minio.Compliance, time.Now().UTC().AddDate(LockYears, 0, 0)
	}
	_, err := b.client.PutObject(ctx, b.name, b.key(name), bytes.NewReader(content), int64(len(content)), options)
	return b.explain(err, b.needs("s3:PutObject", "s3:PutObject and s3:PutObjectRetention"))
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
		return nil, b.explain(err, "s3:ListBucketVersions")
	}
	content, _, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name,
		b.key(name), minio.GetObjectOptions{VersionID: version})
	return content, b.explain(err, b.needs("s3:GetObject", "s3:GetObject, s3:GetObjectVersion")+" and s3:ListBucket")
}

func (b bucket) List(ctx context.Context, dir, after string) (names []string, err error) {
	options := minio.ListObjectsOptions{Prefix: b.key(dir) + "/", WithVersions: b.mode == Locked, Recursive: true}
	if after != "" {
		options.StartAfter = options.Prefix + after
	}
	for object := range b.client.ListObjectsIter(ctx, b.name, options) {
		if object.Err != nil {
			return nil, b.explain(object.Err, b.needs("s3:ListBucket", "s3:ListBucketVersions"))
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
	return b.explain(err, "s3:DeleteObject")
}
