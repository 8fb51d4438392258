package portal

import (
	"fmt"
	"io"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/evidence"
)

func evidencePack(v *visit) (*page, error) {
	var key evidence.Key
	err := v.Store.Snapshot(v.ctx, store.Firm(v.caller.Tenant), func(tx *store.Tx) (err error) {
		key, err = tx.Key()
		return err
	})
	if err != nil {
		return nil, err
	}
	f := v.writing("Download the pack", "")
	f.send = func(authority write.Authority) (*page, error) { return nil, v.export(authority) }
	return &page{
		Title: "Evidence pack", Form: f,
		Lead: "Your own copy of your records, attachments and audit trail, signed by your principal's server. " +
			"It holds only what you may see, which need not be all that your principal keeps. " +
			"Keep it: it shows what was recorded, whatever happens later.",
		After: []section{{
			Title: "How to check it",
			Text: "The counterfoil program checks a pack with no network, and fails if any of your entries " +
				"was changed or left out. For PACK give the file that you downloaded, and for KEY the key below.",
			Facts: []fact{
				{"Command", value{Text: "counterfoil verify --slice PACK --key KEY", Code: true}},
				{"Key", value{Text: key.String(), Code: true}},
				{"Fingerprint", value{Text: key.Fingerprint(), Code: true,
					Note: "This page is only the server's own word. " +
						"Confirm the fingerprint with your principal in writing, and keep the key with your packs."}},
			},
		}},
	}, nil
}

func (v *visit) export(authority write.Authority) error {
	return v.Downloads.Run(v.ctx, v.caller.Tenant, func() error {
		return v.Export(v.ctx, v.caller, authority.StepUp, func(checkpoint evidence.Checkpoint) io.Writer {
			return web.Download(v.w, fmt.Sprintf("%s-slice-%d.zip", v.caller.Slug, checkpoint.Size), "application/zip")
		})
	})
}
