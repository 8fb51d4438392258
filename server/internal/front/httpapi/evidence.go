package httpapi

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const (
	bytesType  = "application/octet-stream"
	zipType    = "application/zip"
	noteType   = "text/plain; charset=utf-8"
	streamType = "application/jsonl"
)

func (s *server) evidenceRoutes() []endpoint {
	const tag = "Evidence"
	replica := []string{api.HeaderReplica}
	return []endpoint{
		{method: http.MethodGet, path: "/audit", tag: tag, summary: "Read the audit log, newest first",
			bucket: web.AuditReads, programs: true,
			query: []string{"from", "to", "action", "subjectType", "subjectId", "actorUserId", "arId", "cursor", "limit"},
			out:   jsonOf[api.Page[api.AuditItem]](), handle: audit},
		{method: http.MethodPost, path: "/audit/export", tag: tag,
			summary: "Export a pack: the whole log, or an AR's own slice", bucket: web.Writes,
			out: body{mediaType: zipType}, handle: streaming(export)},
		{method: http.MethodGet, path: "/exports", tag: tag,
			summary: "List the records of exports, newest first", bucket: web.Lists, programs: true,
			query: []string{"cursor", "limit"}, out: jsonOf[api.Page[api.Export]](), handle: exports},
		{method: http.MethodGet, path: "/sync/checkpoint", tag: tag,
			summary: "Get the signed checkpoint", bucket: web.Lists, headers: replica,
			out: body{mediaType: noteType}, handle: forReplica(checkpoint)},
		{method: http.MethodPost, path: "/sync/held", tag: tag, access: anyone, bucket: web.Checkpoints,
			summary: "Show a replica's checkpoint. If the log lacks it, the firm's writes stop",
			in:      jsonOf[api.Held](), status: http.StatusNoContent, handle: held},
		{method: http.MethodGet, path: "/sync/entries", tag: tag,
			summary: "Get the entries from a seq on, and their checkpoint", bucket: web.Lists,
			headers: replica, query: []string{"from"}, out: body{mediaType: streamType},
			handle: streaming(forReplica(entries))},
		{method: http.MethodGet, path: "/sync/attachments/{sha256}", tag: tag,
			summary: "Get an attachment by its hash", bucket: web.Details,
			headers: replica, query: []string{"offset"}, out: body{mediaType: bytesType},
			handle: forReplica(syncAttachment)},
	}
}

func audit(c *call) error {
	filter := store.LogFilter{
		From: c.queryTime("from", day.Date.Start), To: c.queryTime("to", day.Date.End),
		Action: c.queryWord("action"), SubjectType: c.queryWord("subjectType"),
		Subject: c.queryID("subjectId"), Actor: c.queryID("actorUserId"), AR: c.queryID("arId"),
	}
	below, limit := c.queryNumber("cursor", 1, evidence.MaxInteger), c.limit()
	if err := refusal.Problems(c.problems...); err != nil {
		return err
	}
	window := c.r.URL.Query().Encode()
	items, total, err := c.Audit(c.r.Context(), c.caller, filter, below, limit+1, window[:min(len(window), 1000)])
	if err != nil {
		return err
	}
	return reply(c, page(items, total, limit, func(item api.AuditItem) string { return strconv.FormatInt(item.Seq, 10) }))
}

func export(c *call) error {
	return c.Export(c.r.Context(), c.caller, c.authority().StepUp, func(checkpoint evidence.Checkpoint) io.Writer {
		return web.Download(c.w, fmt.Sprintf("%s-%d.zip", c.caller.Slug, checkpoint.Size), zipType)
	})
}

func exports(c *call) error {
	below, limit := c.queryNumber("cursor", 1, evidence.MaxInteger), c.limit()
	if err := refusal.Problems(c.problems...); err != nil {
		return err
	}
	items, total, err := c.ExportsFor(c.r.Context(), c.caller, below, limit+1)
	if err != nil {
		return err
	}
	return reply(c, page(items, total, limit, func(e api.Export) string { return strconv.FormatInt(e.Seq, 10) }))
}

func streaming(handle func(*call) error) func(*call) error {
	return func(c *call) error {
		return c.Downloads.Run(c.r.Context(), c.caller.Tenant, func() error { return handle(c) })
	}
}

func forReplica(handle func(*call, uuid.UUID) error) func(*call) error {
	return func(c *call) error {
		replica, err := c.Guard.Replica(c.r.Context(), c.caller, c.r.Header.Get(api.HeaderReplica))
		if err != nil {
			return err
		}
		return handle(c, replica)
	}
}

func checkpoint(c *call, _ uuid.UUID) error {
	return c.Notary.Sign(c.r.Context(), c.caller.Tenant, func(signed notary.Signed) error {
		c.w.Header().Set("Content-Type", noteType)
		_, err := c.w.Write(signed.Checkpoint.Note)
		return err
	})
}

func held(c *call) error {
	shown, err := read[api.Held](c)
	if err != nil {
		return err
	}
	if err := c.HearCheckpoint(c.r.Context(), shown); err != nil {
		return err
	}
	return c.done()
}

func entries(c *call, replica uuid.UUID) error {
	from := c.queryNumber("from", 0, evidence.MaxInteger)
	if err := refusal.Problems(c.problems...); err != nil {
		return err
	}
	return c.Sync(c.r.Context(), c.caller, replica, from,
		func(checkpoint evidence.Checkpoint, entries evidence.Entries) error {
			header := c.w.Header()
			header.Set("Content-Type", streamType)
			header.Set(api.HeaderCheckpoint, base64.StdEncoding.EncodeToString(checkpoint.Note))
			if checkpoint.Cosigned != nil {
				header.Set(api.HeaderCosigned, evidence.EncodeCosigned(checkpoint.Cosigned, " "))
			}
			if !strings.Contains(c.r.Header.Get("Accept-Encoding"), "zstd") {
				return evidence.WriteStream(web.Stream(c.w), entries)
			}
			header.Set("Content-Encoding", "zstd")
			return writeCompressed(web.Stream(c.w), entries)
		})
}

func syncAttachment(c *call, _ uuid.UUID) error {
	offset := c.queryNumber("offset", 0, record.MaxAttachmentSize)
	if err := refusal.Problems(c.problems...); err != nil {
		return err
	}
	content, err := c.Files.Open(c.caller.Tenant, c.hash())
	if err != nil {
		return err
	}
	defer content.Close()
	if offset > 0 {
		if _, err := io.Copy(io.Discard, io.LimitReader(content, offset)); err != nil {
			return err
		}
		c.w.Header().Set(api.HeaderOffset, strconv.FormatInt(offset, 10))
	}
	_, err = io.Copy(web.Download(c.w, c.hash().String(), bytesType), content)
	return err
}
