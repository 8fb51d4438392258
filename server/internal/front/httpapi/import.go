package httpapi

import (
	"cmp"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (k kindRoutes) importFile(c *call) error {
	// Only an admin's 50 MB are worth reading. The write refuses anyone else.
	var file api.Import
	if _, err := k.kind.Authorise(c.caller.Actor, record.Import, nil); err == nil {
		text, err := c.body(api.MaxImportBody)
		if err != nil {
			return err
		}
		if file, err = decodeImport(text); err != nil {
			return err
		}
	}
	result, err := c.Import(c.r.Context(), c.caller, c.authority(), k.kind, file)
	if err != nil {
		return err
	}
	c.w.Header().Set(api.HeaderSeq, strconv.FormatInt(result.Seq, 10))
	return reply(c, api.ImportReply{Imported: api.Imported{Added: result.Added, Skipped: result.Skipped},
		Differing: result.Differing})
}

// decodeImport applies the limits as it goes, since a few bytes of JSON can decode to many more.
func decodeImport(text []byte) (file api.Import, err error) {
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
	if json.Unmarshal(text, &file, json.RejectUnknownMembers(true), json.WithUnmarshalers(eachRecord)) != nil {
		return file, cmp.Or[error](overLimit, refusal.New(refusal.Invalid, `An import is a JSON object of "source" and "records".`))
	}
	return file, nil
}
