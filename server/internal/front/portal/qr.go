package portal

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/boombuler/barcode/qr"

	"example.com/counterfoil/shared/api"
)

// quietZone is the white margin that a scanner needs, in modules.
const quietZone = 4

// An enrolment is a new authenticator's secret, to scan or to type.
type enrolment struct {
	// Path draws the QR code's dark modules in an SVG that is Size wide.
	Path   string
	Size   int
	Secret string
}

func newEnrolment(offer api.LinkOffer) (*enrolment, error) {
	code, err := qr.Encode(offer.URI, qr.M, qr.Auto)
	if err != nil {
		return nil, fmt.Errorf("draw the QR code: %w", err)
	}
	var path strings.Builder
	modules := code.Bounds().Dx()
	for y := range modules {
		for x := range modules {
			if color.GrayModel.Convert(code.At(x, y)) == (color.Gray{}) {
				fmt.Fprintf(&path, "M%d %dh1v1h-1z", x+quietZone, y+quietZone)
			}
		}
	}
	var groups []string
	for group := range slices.Chunk([]byte(offer.Secret), 4) {
		groups = append(groups, string(group))
	}
	return &enrolment{Path: path.String(), Size: modules + 2*quietZone, Secret: strings.Join(groups, " ")}, nil
}
