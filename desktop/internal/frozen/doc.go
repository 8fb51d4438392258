// Package frozen holds the tests that this program opens what each release left
// on a laptop: a replica, working papers and their backup. docs/format.md says
// what is promised, and how to add a release.
package frozen
