// Package evidence implements Counterfoil's evidence format, version 1, and
// the one verifier that judges it. docs/format.md is the specification.
//
// A log is a sequence of entries. Each [Entry] has three parts in canonical
// JSON: an [Event] that says who did what, a [Body] that holds the record, and
// the [Client] that it came from. The event carries the hashes of the other two
// and of the event before, so a body can be erased while the chain stays whole.
// The event hashes are the leaves of an RFC 6962 [Tree], whose size and root the
// server signs as a [Checkpoint].
//
// The [Verifier] opens no file and no socket. Sync, packs and the replica's
// re-check each feed it entries, and get back a [Result] or a [*Failure].
package evidence
