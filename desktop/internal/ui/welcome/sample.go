package welcome

import (
	"context"
	"path/filepath"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/samplereview"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// samplePassphrase is no secret, so that trying the product asks for nothing.
const samplePassphrase = "sample review"

// SampleDir returns the folder in which the window keeps the sample review.
func SampleDir() string { return filepath.Join(window.Home(), "Counterfoil", "sample-review") }

// OpenSample opens the sample review, making it the first time.
func (s Screen) OpenSample() {
	d := s.Dialog("Opening the sample review", 460, widget.Muted("Verifying every entry, as for a real firm's pack."))
	window.Finish(d, func(ctx context.Context) (*review.Review, error) {
		return samplereview.Open(ctx, SampleDir(), samplePassphrase, d.Progress)
	}, s.open)
}
