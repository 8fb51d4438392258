package reading

import (
	"bytes"
	"context"
	"encoding/binary"
	"image"
	_ "image/gif" // Each of these registers its decoder.
	_ "image/jpeg"
	_ "image/png"
	"slices"
	"sync"

	_ "golang.org/x/image/bmp"
	"golang.org/x/image/draw"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"example.com/counterfoil/shared/words"
)

// imagePages are the pages of an image. Only a TIFF has more than one.
type imagePages struct {
	content []byte
	// directories say where each page of a TIFF is described.
	directories []uint32
	// decoding lets one page at a time take its memory.
	decoding sync.Mutex
}

func openImage(content []byte) (*Document, error) {
	pages := &imagePages{content: content, directories: tiffDirectories(content)}
	if len(pages.directories) > MaxPages {
		return nil, errTooManyPages
	}
	if err := checkPixels(content); err != nil {
		return nil, err
	}
	return &Document{Format: Image, Pages: max(1, len(pages.directories)), source: pages}, nil
}

func checkPixels(content []byte) error {
	size, _, err := image.DecodeConfig(bytes.NewReader(content))
	if err != nil || size.Width < 1 || size.Height < 1 {
		return damaged(Image)
	}
	if size.Width > maxPixels/size.Height {
		return beyondLimit("has over %d megapixels", maxPixels/1_000_000)
	}
	return nil
}

func (*imagePages) text(context.Context, int) (string, error) { return "", nil }
func (*imagePages) close()                                    {}

func (p *imagePages) picture(ctx context.Context, index, width int, _ words.Query) (Picture, error) {
	return within(ctx, Image, func(ctx context.Context) (Picture, error) {
		p.decoding.Lock()
		defer p.decoding.Unlock()
		if err := ctx.Err(); err != nil {
			return Picture{}, err
		}
		content := p.page(index)
		if err := checkPixels(content); err != nil {
			return Picture{}, err
		}
		whole, _, err := image.Decode(bytes.NewReader(content))
		if err != nil {
			return Picture{}, damaged(Image)
		}
		return Picture{Image: shrink(whole, width)}, nil
	})
}

// page returns a file whose first page is the one wanted, since the decoder reads no other.
func (p *imagePages) page(index int) []byte {
	if index == 0 {
		return p.content
	}
	content := slices.Clone(p.content)
	tiffOrder(content).PutUint32(content[4:], p.directories[index])
	return content
}

// shrink draws an image on white paper, no wider than asked and no larger than it is.
func shrink(whole image.Image, width int) image.Image {
	size := whole.Bounds().Size()
	scale := min(1, float64(width)/float64(size.X), maxSide/float64(size.Y))
	page := image.NewRGBA(image.Rect(0, 0,
		max(1, int(float64(size.X)*scale+0.5)), max(1, int(float64(size.Y)*scale+0.5))))
	draw.Draw(page, page.Bounds(), image.White, image.Point{}, draw.Src)
	// The smoother scaler takes 32 bytes for each column drawn and row read.
	const smoothCells, smoothSide = 8 << 20, 20_000
	var scaler draw.Scaler = draw.BiLinear
	if page.Rect.Dx()*size.Y > smoothCells || max(size.X, size.Y) > smoothSide {
		scaler = draw.ApproxBiLinear
	}
	scaler.Scale(page, page.Bounds(), whole, whole.Bounds(), draw.Over, nil)
	return page
}

func isTIFF(content []byte) bool {
	return len(content) >= 8 && slices.Contains([]string{"II*\x00", "MM\x00*"}, string(content[:4]))
}

func tiffOrder(content []byte) binary.ByteOrder {
	if content[0] == 'I' {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// tiffDirectories follows a TIFF's chain of pages. A directory is a count, that many
// 12-byte entries, and the position of the next directory.
func tiffDirectories(content []byte) (positions []uint32) {
	if !isTIFF(content) {
		return nil
	}
	order := tiffOrder(content)
	for link := 4; link+4 <= len(content) && len(positions) <= MaxPages; {
		at := order.Uint32(content[link:])
		if at == 0 || slices.Contains(positions, at) {
			break
		}
		positions = append(positions, at) // One that is out of bounds is a page that fails when it is drawn.
		if int64(at)+2 > int64(len(content)) {
			break
		}
		link = int(at) + 2 + 12*int(order.Uint16(content[at:]))
	}
	return positions
}
