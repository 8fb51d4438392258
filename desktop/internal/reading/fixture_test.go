package reading

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"example.com/counterfoil/desktop/internal/reading/readingtest"
)

func wordFile(t testing.TB, body string) []byte {
	return readingtest.Zip(t, map[string]string{
		"word/document.xml": `<w:document xmlns:w="w"><w:body>` + body + `</w:body></w:document>`,
		"word/comments.xml": `<w:comments xmlns:w="w"><w:p><w:r><w:t>Is this so?</w:t></w:r></w:p></w:comments>`,
	})
}

func wide(text string) []byte {
	encoded, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(text)))
	return encoded
}

// rawPDF returns a PDF of the given objects, of which the first is the catalogue. PDFium finds them with no table.
func rawPDF(objects ...string) []byte {
	text := "%PDF-1.4\n"
	for i, object := range objects {
		text += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return []byte(text + "trailer\n<</Root 1 0 R>>\n%%EOF\n")
}

func stream(dictionary, content string) string {
	return fmt.Sprintf("<<%s/Length %d>>\nstream\n%s\nendstream", dictionary, len(content), content)
}

// endlessPDF has a first page that draws a hundred million lines, and a second that is blank.
func endlessPDF() []byte {
	form := func(next int, content string) string {
		return stream(fmt.Sprintf("/Subtype/Form/BBox[0 0 99 99]/Resources<</XObject<</X %d 0 R>>>>", next), content)
	}
	hundredfold := strings.Repeat("/X Do ", 100)
	return rawPDF("<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2/MediaBox[0 0 99 99]>>",
		"<</Type/Page/Parent 2 0 R/Contents 5 0 R/Resources<</XObject<</X 6 0 R>>>>>>", "<</Type/Page/Parent 2 0 R>>",
		stream("", hundredfold), form(7, hundredfold), form(8, hundredfold), form(9, hundredfold),
		form(9, "0 0 m 99 99 l S"))
}

// tiffFile returns a TIFF with a page of one grey pixel for each shade.
func tiffFile(shades ...byte) []byte {
	file := []byte("II*\x00")
	for _, shade := range shades {
		pixel := uint32(len(file) + 4)
		file = append(binary.LittleEndian.AppendUint32(file, pixel+2), shade, 0, 7, 0)
		for _, entry := range [][2]uint32{{256, 1}, {257, 1}, {258, 8}, {262, 1}, {273, pixel}, {278, 1}, {279, 1}} {
			file, _ = binary.Append(file, binary.LittleEndian, []uint32{entry[0] | 4<<16, 1, entry[1]})
		}
	}
	return append(file, 0, 0, 0, 0)
}

// compoundFile returns a compound file of streams, whose names may have slashes. It has sectors
// of 512 bytes: the table, the table of small sectors, the small sectors, and the directory.
func compoundFile(streams map[string][]byte) []byte {
	const none, end = 0xffffffff, 0xfffffffe
	type entry struct {
		Name               [64]byte
		NameSize           uint16
		Type, Colour       byte
		Left, Right, Child uint32
		_                  [36]byte
		Start              uint32
		Size               uint64
	}
	entries, places := []entry{{Type: 5, Left: none, Right: none, Child: none, Start: 2}}, map[string]int{"": 0}
	var small []byte
	var smallTable, table []uint32
	chain := func(table []uint32, sectors int) []uint32 {
		for range sectors - 1 {
			table = append(table, uint32(len(table)+1))
		}
		return append(table, end)
	}
	padded := func(data []byte, unit int) []byte { return append(data, make([]byte, unit-len(data)%unit)...) }
	for _, name := range slices.Sorted(maps.Keys(streams)) {
		path := ""
		for part := range strings.SplitSeq(name, "/") {
			parent := places[path]
			path += "/" + part
			if places[path] == 0 {
				e := entry{NameSize: uint16(2*len(part) + 2), Type: 1,
					Left: none, Right: entries[parent].Child, Child: none}
				copy(e.Name[:], wide(part))
				places[path], entries[parent].Child = len(entries), uint32(len(entries))
				entries = append(entries, e)
			}
		}
		e := &entries[places[path]]
		e.Type, e.Start, e.Size = 2, uint32(len(smallTable)), uint64(len(streams[name]))
		small = padded(append(small, streams[name]...), 64)
		smallTable = chain(smallTable, len(small)/64-len(smallTable))
	}
	small = padded(small, 512)
	entries[0].Size = uint64(len(small))
	encode := func(value any) []byte {
		encoded, _ := binary.Append(nil, binary.LittleEndian, value)
		return padded(encoded, 512)
	}
	directory := encode(entries)
	table = chain(chain([]uint32{end, end}, len(small)/512), len(directory)/512)
	head := append([]byte(compoundFileMark), make([]byte, 16)...)
	head, _ = binary.Append(head, binary.LittleEndian,
		[]uint32{0x3003e, 0x9fffe, 6, 0, 0, 1, uint32(2 + len(small)/512), 0, 4096, 1, 1, end, 0, 0})
	head = append(head, bytes.Repeat([]byte{0xff}, 512-len(head))...)
	return slices.Concat(head, encode(table), encode(smallTable), small, directory)
}

func outlookFile() []byte {
	const sent = 134_116_992_000_000_000 // 1 January 2026
	fixed, _ := binary.Append(make([]byte, 32), binary.LittleEndian, []uint64{tagSent, sent})
	const first, second = "__attach_version1.0_#0/", "__attach_version1.0_#1/__substg1.0_3701000D/"
	return compoundFile(map[string][]byte{
		fixedPropertiesEntry: fixed, "__substg1.0_0037001F": wide("Fees of £500"),
		"__substg1.0_0C1A001E": []byte("Zo\xeb\x00"),
		"__substg1.0_5D01001F": wide("zoe@firm.example"), "__substg1.0_1000001F": wide("See below.\r\nThanks"),
		first + "__substg1.0_3707001F": wide("fees.txt"), first + "__substg1.0_37010102": []byte("Not disclosed"),
		second + fixedPropertiesEntry: make([]byte, 24), second + "__substg1.0_10130102": []byte("<p>Forwarded</p>"),
	})
}
