package portal

import (
	"encoding/hex"
	"fmt"
	"io"
	"net/http"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/evidence"
)

const packFilePath = packPath + "/file"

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
	// A browser stays on a form that answers with a file, password and all. So the form leads
	// back here, with its step-up in a cookie, and the fresh page fetches the file.
	f.send = func(authority write.Authority) (*page, error) {
		sealed := v.Store.Keys.Seal(packCookie, []byte(authority.StepUp))
		v.setCookie(packCookie, hex.EncodeToString(sealed), int(auth.StepUpLifetime.Seconds()))
		v.redirect(packPath, "Your pack is on its way. Look for it among your browser's downloads.")
		return nil, nil
	}
	var ready []link
	if v.cookie(packCookie) != "" && !v.posted() {
		v.w.Header().Set("Refresh", "0; url="+packFilePath)
		ready = []link{{Label: "If it has not started, fetch the pack", Href: packFilePath}}
	}
	return &page{
		Title: "Evidence pack", Form: f, Actions: ready,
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

func downloadPack(v *visit) (*page, error) {
	sealed, _ := hex.DecodeString(v.cookie(packCookie))
	stepUp, err := v.Store.Keys.Unseal(packCookie, sealed)
	if err != nil || v.r.Method != http.MethodGet {
		v.redirect(packPath, "")
		return nil, nil
	}
	v.setCookie(packCookie, "", -1)
	return nil, v.Downloads.Run(v.ctx, v.caller.Tenant, func() error {
		return v.Export(v.ctx, v.caller, string(stepUp), func(checkpoint evidence.Checkpoint) io.Writer {
			return web.Download(v.w, fmt.Sprintf("%s-slice-%d.zip", v.caller.Slug, checkpoint.Size), "application/zip")
		})
	})
}
