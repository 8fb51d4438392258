package client

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// The limits on a reply, which may come from a dishonest server.
const (
	// maxHeaders has room for a checkpoint and the cosigned ones.
	maxHeaders = 4 << 20
	maxReply   = 64 << 20
	// maxTokens bounds a reply once it is decoded, when the three bytes "{}," can be a whole struct.
	maxTokens = 2_000_000
	// maxWindow is the memory that a zstd stream may ask for.
	maxWindow = 16 << 20
	// These bound a list, whose server could always offer one more page.
	maxPages = 100
	pageSize = 1000
	maxList  = 256 << 20
)

var (
	errForeign  = errors.New("the reply is not what a Counterfoil server sends: check the address")
	errTooLarge = errors.New("the reply is larger than any that a Counterfoil server sends")
)

func decode[T any](reply *http.Response) (value T, err error) {
	defer reply.Body.Close()
	text, err := io.ReadAll(io.LimitReader(reply.Body, maxReply+1))
	switch {
	case err != nil:
		return value, err
	case len(text) > maxReply:
		return value, fmt.Errorf("%w: it is over %d MiB", errTooLarge, maxReply>>20)
	case hasTooManyTokens(text):
		return value, fmt.Errorf("%w: it has over two million JSON tokens", errTooLarge)
	case json.Unmarshal(text, &value) != nil:
		return value, errForeign
	}
	return value, nil
}

// hasTooManyTokens counts as far as the text is JSON, which is as far as it could be decoded.
func hasTooManyTokens(text []byte) bool {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true))
	for range maxTokens {
		if _, err := decoder.ReadToken(); err != nil {
			return false
		}
	}
	return true
}
