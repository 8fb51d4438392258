package intake

import (
	"context"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// A register is one sheet of one file, by the names that it came under.
type register struct {
	kind        *record.Kind
	file, sheet string
}

// A heldRow is a record from an earlier delivery.
type heldRow struct {
	id       uuid.UUID
	register *register
	key      string
	// content is what the row said, and file the hash of the file that said it.
	content, file evidence.Hash
	createdAt     record.Time
	vanished      bool
}

// held is what earlier deliveries left. With none, its view is nil.
type held struct {
	view       *view.View
	firm       *record.Firm
	deliveries []*record.Delivery
	mapping    importer.Mapping
	hashes     map[deliveredFile]evidence.Hash
	// rows are in the order of the log.
	rows []*heldRow
	byID map[uuid.UUID]*heldRow
}

// deliveryData is the data of a delivery's entry.
type deliveryData struct {
	Mapping importer.Mapping `json:"mapping"`
}

func readHeld(ctx context.Context, v *view.View) (*held, error) {
	h := &held{view: v, byID: map[uuid.UUID]*heldRow{}}
	if v == nil {
		return h, nil
	}
	h.firm, h.deliveries = v.Firm(), view.All[*record.Delivery](v, uuid.Nil)
	if err := h.readMapping(); err != nil {
		return nil, err
	}
	h.hashes = h.fileHashes()
	for _, kind := range importer.Kinds() {
		registers := map[register]*register{}
		for r, from := range v.Delivered(kind) {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			named := register{kind, from.File, from.Sheet}
			if registers[named] == nil {
				registers[named] = &named
			}
			row := &heldRow{
				id: r.Base().ID, register: registers[named], key: from.Key, createdAt: r.Base().CreatedAt,
				content: contentOf(r, from), file: h.hashes[deliveredFile{from.Delivery, from.File}], vanished: hasVanished(r),
			}
			h.rows, h.byID[row.id] = append(h.rows, row), row
		}
	}
	return h, v.Err()
}

func (h *held) readMapping() error {
	if h.deliveries == nil {
		return errors.New("this intake has no delivery in it")
	}
	entry, err := h.view.Log.Entry(h.view.Seq(h.deliveries[len(h.deliveries)-1]))
	if err != nil {
		return err
	}
	body, err := evidence.ParseBody(entry.Body)
	if err != nil {
		return err
	}
	var data deliveryData
	err = json.Unmarshal(body.Data, &data)
	h.mapping = data.Mapping
	return err
}

type deliveredFile struct {
	delivery int
	name     string
}

func (h *held) fileHashes() map[deliveredFile]evidence.Hash {
	numbers := map[uuid.UUID]int{}
	for _, d := range h.deliveries {
		numbers[d.ID] = d.Number
	}
	hashes := map[deliveredFile]evidence.Hash{}
	for _, document := range view.All[*record.DeliveredFile](h.view, uuid.Nil) {
		for _, content := range document.Attachments {
			hashes[deliveredFile{numbers[document.DeliveryID], document.Name}] = content.SHA256
		}
	}
	return hashes
}

// contentOf is a digest of what a row says, wherever and whenever it came.
func contentOf(r record.Record, from record.Provenance) evidence.Hash {
	meta := r.Base()
	whole := *meta
	meta.CreatedAt, meta.UpdatedAt, meta.Warnings = record.Time{}, record.Time{}, nil
	text := record.Encode(r)
	*meta = whole
	for _, f := range record.Unsupplied(r) {
		text = append(text, "\x01"+f.Name...)
	}
	for _, extra := range from.Extra {
		if extra.Heading != alsoIn {
			text = append(text, "\x00"+extra.Heading+"\x00"+extra.Text...)
		}
	}
	return evidence.Sum(text)
}
