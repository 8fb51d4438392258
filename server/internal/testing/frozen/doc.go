// Package frozen holds the tests that this server keeps faith with each release:
// its database, keys, attachments, durable copy, packs, migrations and APIs.
// docs/format.md says what is promised, and how to add a release.
package frozen
