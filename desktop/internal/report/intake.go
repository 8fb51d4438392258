package report

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// sealing stands in an intake's report where a firm's log has what was verified.
func sealing(v *view.View, answers []document.Block, facts document.Facts) document.Section {
	var deliveries document.Bullets
	for _, d := range view.All[*record.Delivery](v, uuid.Nil) {
		text := "Sealed on " + d.CreatedAt.Date().Long() + ". "
		if d.From != "" {
			text += "Given by " + d.From + ". "
		}
		if d.CoversTo != "" {
			text += "The firm states that its registers are whole from " + d.CoversFrom.Long() + " to " +
				d.CoversTo.Long() + ". "
		}
		deliveries = append(deliveries, text+view.DescribeDelivery(d))
	}
	return section("What was sealed", append(answers,
		document.Paragraph("The firm handed over files. Each was kept whole, and each row of its registers was read "+
			"into a record that cites the file, sheet and row. All of that was then signed with the reviewer's key."),
		facts, document.Subheading("Deliveries"), deliveries,
		document.Subheading("What this proves"), document.Bullets{
			"These are the files that were sealed, and the records that were read from them. None has been changed since.",
		},
		document.Subheading("What this does not prove"), document.Bullets{
			"That the registers are true or whole, or that they were kept at the time.",
			"Who at the firm did anything, or when it was recorded. The checks that need that do not apply.",
			"Anything about a row that is still an open query.",
		})...)
}
