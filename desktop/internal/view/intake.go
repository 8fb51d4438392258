package view

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// IsIntake reports whether the log is a reviewer's sealing of a firm's files, rather than the firm's own.
func (v *View) IsIntake() bool { return v.State.Key.IsIntake() }

// KindsIn returns the kinds that the log under a key holds. An intake has the firm, and what a file can give.
func KindsIn(key evidence.Key) []*record.Kind {
	if !key.IsIntake() {
		return record.Kinds()
	}
	return slices.DeleteFunc(record.AllKinds(), func(k *record.Kind) bool {
		return k != record.Firms && k.Group != record.IntakeGroup && k.Action(record.Import) == nil
	})
}

// Provenance returns the row that a record in view was read from. It is zero unless an intake read it.
func (v *View) Provenance(r record.Record) record.Provenance {
	if !v.IsIntake() {
		return record.Provenance{}
	}
	entry, err := v.Log.Entry(v.Seq(r))
	if err != nil {
		v.fail(err)
	}
	return provenanceIn(entry)
}

func provenanceIn(entry evidence.Checked) (from record.Provenance) {
	body, _ := evidence.ParseBody(entry.Body) // The verifier has passed its form.
	_ = json.Unmarshal(body.Data, &from)      // An entry with other data is not of a row.
	return from
}

// Delivered yields each of an intake's records of a kind, with its row.
func (v *View) Delivered(kind *record.Kind) iter.Seq2[record.Record, record.Provenance] {
	return func(yield func(record.Record, record.Provenance) bool) {
		for entry, err := range v.Log.Pick(v.catalogue().Seqs(kind, uuid.Nil)...) {
			if err != nil {
				v.fail(err)
				return
			}
			if r, _ := Decode(entry); r != nil && !yield(r, provenanceIn(entry)) {
				return
			}
		}
	}
}

// RowFacts says what else a row held, and where it was. It returns nothing for the zero provenance.
func RowFacts(from record.Provenance) (facts []document.Fact) {
	if from.File == "" {
		return nil
	}
	add := func(label, text string) { facts = append(facts, document.Fact{Label: label, Value: text}) }
	for _, extra := range from.Extra {
		add(extra.Heading, extra.Text)
	}
	add("Read from", from.Place()+", in delivery "+evidence.Number(int64(from.Delivery)))
	return facts
}

// DescribeDelivery accounts for every row of a delivery.
func DescribeDelivery(counts *record.Delivery) string {
	text := fmt.Sprintf("Delivery %d has %s and %s: %s, %s and %s.", counts.Number,
		evidence.Count(counts.Files, "file", "files"), evidence.Count(counts.Rows, "row", "rows"),
		evidence.Count(counts.Records, "record", "records"), evidence.Count(counts.Queries, "query", "queries"),
		evidence.Count(counts.NotData, "row that is not data", "rows that are not data"))
	if counts.Unread > 0 {
		text += " " + evidence.Count(counts.Unread, "file or sheet", "files or sheets") + " could not be read."
	}
	if counts.Number > 1 {
		text += fmt.Sprintf(" Beside the earlier deliveries, %s new, %s changed and %s vanished.",
			evidence.Count(counts.Added, "record is", "records are"),
			evidence.Count(counts.Changed, "has", "have"), evidence.Count(counts.Vanished, "has", "have"))
	}
	return text
}

// DeliveryNamed finds a delivery by its number, or by its title, as in "Delivery 2".
func (v *View) DeliveryNamed(name string) (delivery Outline, found bool) {
	number := strings.TrimSpace(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "delivery"))
	for delivery := range v.Outlines(record.Deliveries, uuid.Nil) {
		if delivery.Field("number") == number {
			return delivery, true
		}
	}
	return Outline{}, false
}
