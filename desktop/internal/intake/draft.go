package intake

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A Draft is a delivery that has been read, and not yet sealed.
type Draft struct {
	Delivery *record.Delivery
	// Tables are the sheets that are registers, or that may be.
	Tables []Table
	// Unknown are the words and names that a mapping could settle.
	Unknown []importer.Unknown
	// Queries are the first few of the delivery's.
	Queries []*record.Query
	// Repeats means that the last delivery had the same files, read in the same way.
	Repeats bool

	spool *spool
	files map[evidence.Hash]file
}

// A Table is what became of one sheet.
type Table struct {
	File string `json:"file"`
	record.Reading
	// Kind is nil for a sheet that is no register.
	Kind    *record.Kind      `json:"-"`
	Columns []importer.Column `json:"-"`
	Notes   []string          `json:"notes,omitempty"`

	// notData describes each row that is not data.
	notData []string
}

// Name is the file's, with the sheet's if it has one.
func (t Table) Name() string {
	if t.Sheet == "" {
		return t.File
	}
	return t.File + ", sheet " + t.Sheet
}

// A drafter is the work of one [Prepare].
type drafter struct {
	*Draft
	held    *held
	firm    *record.Firm
	mapping importer.Mapping
	byName  map[string]file

	// ars is the register of ARs as it now stands, and again are the earlier registers that have come again.
	ars   []*record.AR
	again map[register]bool
	// taken are the ids of this delivery's records, and queried the keys of its rows that are queries.
	taken   map[uuid.UUID]bool
	queried map[rowKey]bool
	reread  int
	// arFiles are those that gave an AR. The Register's pages make one table, which is counted under the first.
	arFiles map[string]bool
}

// Prepare reads a delivery, and changes nothing. earlier is the latest view of the
// intake that it adds to, or nil for the first. progress counts files and sheets.
func Prepare(ctx context.Context, earlier *view.View, h Handover, now time.Time, progress replica.Progress) (*Draft, error) {
	if earlier != nil && !earlier.State.Own {
		return nil, ErrNotOwn
	}
	d, err := newDrafter(ctx, earlier, h, now)
	if err != nil {
		return nil, err
	}
	found, err := gather(ctx, h)
	if err != nil {
		return nil, err
	}
	sheets, err := d.survey(h, found)
	if err != nil {
		return nil, err
	}
	if err := d.takeSheets(ctx, sheets, progress); err != nil {
		return nil, err
	}
	if err := errors.Join(d.markVanished(), d.supersedeQueries(), d.addDocuments(found.files)); err != nil {
		return nil, err
	}
	return d.Draft, d.finish(found)
}

func newDrafter(ctx context.Context, earlier *view.View, h Handover, now time.Time) (*drafter, error) {
	if err := h.Covers.check(day.Of(now)); err != nil {
		return nil, err
	}
	held, err := readHeld(ctx, earlier)
	if err != nil {
		return nil, err
	}
	tenant, log := evidence.NewIntakeTenant(), evidence.State{}
	if earlier != nil {
		tenant, log = earlier.State.Key.Tenant(), earlier.State.Log
	}
	d := &drafter{
		Draft: &Draft{spool: newSpool(tenant, log, now), files: map[evidence.Hash]file{}},
		held:  held, mapping: held.mapping.With(h.Mapping), byName: map[string]file{},
		arFiles: map[string]bool{}, again: map[register]bool{}, taken: map[uuid.UUID]bool{}, queried: map[rowKey]bool{},
	}
	d.Delivery = &record.Delivery{
		Meta: record.Meta{ID: uuid.New()}, Number: len(held.deliveries) + 1, CoversFrom: h.Covers.From, CoversTo: h.Covers.To,
	}
	if earlier != nil {
		d.ars = view.All[*record.AR](earlier, uuid.Nil)
	}
	if err := setIfGiven(d.Delivery, "from", h.From); err != nil {
		return nil, err
	}
	return d, d.addFirm(h)
}

func (d *drafter) addFirm(h Handover) (err error) {
	if d.firm, err = h.describeFirm(d.held.firm, d.spool.now); err != nil {
		return err
	}
	d.firm.ID = d.Tenant()
	switch was := d.held.firm; {
	case was == nil:
		return d.spool.add(record.Found, d.firm, nil)
	case was.FRN != "" && was.FRN != d.firm.FRN:
		return fmt.Errorf("this intake is of the firm with FRN %s, not %s: take another firm into another folder",
			was.FRN, d.firm.FRN)
	case was.LegalName != d.firm.LegalName || was.FRN != d.firm.FRN:
		return d.spool.add(record.Redeliver, d.firm, nil)
	}
	return nil
}

// finish adds the delivery's own record, which comes last because it holds the counts.
func (d *drafter) finish(found *gathering) error {
	delivery := d.Delivery
	if found.leftOut != nil {
		names := strings.Join(found.leftOut[:min(len(found.leftOut), mostNamed)], ", ")
		delivery.Notes = append(delivery.Notes, fmt.Sprintf("Left out, as links or as a computer's own clutter: %s (%.1000s).",
			evidence.Count(len(found.leftOut), "file", "files"), names))
	}
	if d.ars == nil && delivery.Queries > 0 {
		delivery.Notes = append(delivery.Notes, "There is no register of ARs yet, and every other register needs one. "+
			"Take these files in again with it.")
	}
	d.Repeats = d.repeats(found.files)
	data, err := json.Marshal(deliveryData{d.mapping})
	if err != nil {
		return err
	}
	if err := d.spool.add(record.Deliver, delivery, data); err != nil {
		return fmt.Errorf("the mapping cannot be saved: %w", err)
	}
	return d.spool.writer.Close()
}

// mostNamed bounds the names in one note.
const mostNamed = 10

func (d *drafter) repeats(files []file) bool {
	if d.held.firm == nil || d.Delivery.Added+d.Delivery.Changed+d.Delivery.Vanished+d.reread > 0 {
		return false
	}
	last := d.held.deliveries[len(d.held.deliveries)-1]
	differs := func(f file) bool { return d.held.hashes[deliveredFile{last.Number, f.name}] != f.content.SHA256 }
	sameWords := (d.Delivery.From == "" || d.Delivery.From == last.From) &&
		(d.Delivery.CoversTo == "" || d.Delivery.CoversFrom == last.CoversFrom && d.Delivery.CoversTo == last.CoversTo) &&
		d.firm.LegalName == d.held.firm.LegalName && d.firm.FRN == d.held.firm.FRN
	return sameWords && last.Files == len(files) && last.Queries == d.Delivery.Queries &&
		!slices.ContainsFunc(files, differs) &&
		reflect.DeepEqual(d.mapping, d.held.mapping)
}
