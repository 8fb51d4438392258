package httpapi

import (
	"cmp"
	"io"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (k kindRoutes) importFile(c *call) error {
	// Only an admin's 50 MB are worth reading. The write refuses anyone else.
	if _, err := k.kind.Authorise(c.caller.Actor, record.Import, nil); err != nil {
		return k.importRecords(c, api.Import{})
	}
	body := web.Upload(c.w, c.r, api.MaxImportBody)
	// A client that is still sending would see a broken connection in place of a refusal.
	defer io.Copy(io.Discard, body) //nolint:errcheck // The request has its outcome already.
	readAndImport := func() error {
		file, err := readImport(body)
		if err != nil {
			return err
		}
		return k.importRecords(c, file)
	}
	if size := c.r.ContentLength; size >= 0 && size <= api.MaxBody {
		return readAndImport()
	}
	return c.Imports.Run(c.r.Context(), c.caller.Tenant, readAndImport)
}

func (k kindRoutes) importRecords(c *call, file api.Import) error {
	result, err := c.Import(c.r.Context(), c.caller, c.authority(), k.kind, file)
	if err != nil {
		return err
	}
	c.w.Header().Set(api.HeaderSeq, strconv.FormatInt(result.Seq, 10))
	return reply(c, api.ImportReply{Imported: api.Imported{Added: result.Added, Skipped: result.Skipped},
		Differing: result.Differing})
}

// readImport applies the limits as it goes, since a few bytes of JSON can decode to many more.
func readImport(body io.Reader) (file api.Import, err error) {
	var rows int
	var overLimit error
	eachRecord := json.UnmarshalFunc(func(row []byte, into *jsontext.Value) error {
		rows++
		if rows > api.MaxImportRows {
			overLimit = write.ErrImportSize
		} else if len(row) > api.MaxBody {
			overLimit = refusal.New(refusal.TooLarge,
				"Row %d is over %d KiB, which is the most that one record of an import can be.", rows, api.MaxBody>>10)
		}
		*into = jsontext.Value(row).Clone()
		return overLimit
	})
	if json.UnmarshalRead(body, &file, json.RejectUnknownMembers(true), json.WithUnmarshalers(eachRecord)) == nil {
		return file, nil
	}
	// If it was the body that failed, reading on gives that error again.
	_, err = io.Copy(io.Discard, body)
	return file, cmp.Or[error](bodyFault(err), overLimit,
		refusal.New(refusal.Invalid, `An import is a JSON object of "source" and "records".`))
}
