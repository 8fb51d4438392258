// Package migrations holds the SQL that makes and upgrades each of the product's
// databases. Files apply in the order of their names; those for Postgres are in
// goose's format. A released file is never edited: a change is a new file.
package migrations

import (
	"embed"
	"io/fs"
)

//go:embed postgres replica papers texts signing
var files embed.FS

// Postgres returns the migrations of the server's database.
func Postgres() fs.FS { return folder("postgres") }

// Replica returns the migrations of a laptop's copy of the log.
func Replica() fs.FS { return folder("replica") }

// Papers returns the migrations of a reviewer's working papers.
func Papers() fs.FS { return folder("papers") }

// Texts returns the migrations of the index of the words in documents.
func Texts() fs.FS { return folder("texts") }

// Signing returns the migrations of the requests that a laptop has yet to countersign.
func Signing() fs.FS { return folder("signing") }

func folder(name string) fs.FS {
	sub, err := fs.Sub(files, name)
	if err != nil {
		panic(err)
	}
	return sub
}
