package record

import "github.com/go-json-experiment/json"

// A Listing is what a terminal step-up's entry says beside its [Facts], if it was asked for in a list.
type Listing struct {
	// Version is the updatedAt of the record as the user was shown it.
	Version Time `json:"version,omitzero"`
	// ListPlace counts from 1. Both are 0 if the list held no other record.
	ListPlace  int `json:"listPlace,omitzero"`
	ListLength int `json:"listLength,omitzero"`
}

// DecodeListing reads a step-up's data. What it cannot read, it leaves out.
func DecodeListing(data []byte) (listing Listing) {
	_ = json.Unmarshal(data, &listing)
	return listing
}
