package evidence

import (
	"encoding/base64"
	"strings"
)

// EncodeCosigned writes each checkpoint in base64, followed by the separator,
// which must be white space.
func EncodeCosigned(cosigned []Checkpoint, separator string) string {
	var text strings.Builder
	for _, c := range cosigned {
		text.WriteString(base64.StdEncoding.EncodeToString(c.Note) + separator)
	}
	return text.String()
}

// MaxCosigned is the greatest length of what [ParseCosigned] reads, in bytes.
const MaxCosigned = 2 << 20

// ParseCosigned is the inverse of [EncodeCosigned]. Its error is a [*Failure].
func ParseCosigned(text string) (cosigned []Checkpoint, err error) {
	if len(text) > MaxCosigned {
		return nil, fail(BadCheckpoint, NoSeq, "There are more than 2 MiB of cosigned checkpoints.")
	}
	for field := range strings.FieldsSeq(text) {
		if len(cosigned) == 2*MaxWitnesses {
			return nil, fail(BadCheckpoint, NoSeq, "There are more than %d cosigned checkpoints.", 2*MaxWitnesses)
		}
		var c Checkpoint
		if signed, err := base64.StdEncoding.DecodeString(field); err != nil || c.UnmarshalText(signed) != nil {
			return nil, fail(BadCheckpoint, NoSeq, "Cosigned checkpoint %d cannot be read.", len(cosigned)+1)
		}
		cosigned = append(cosigned, c)
	}
	return cosigned, nil
}
