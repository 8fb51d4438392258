package pack

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// independentPack writes a pack from docs/format.md with the standard library alone, so
// that a mistake shared by our writer and our verifier cannot pass. Its JSON is not
// canonical, and it has a kind and members that we do not know, as the format allows.
func independentPack() files {
	const (
		tenant  = "5b1f0c52-7a44-4c1e-9d0a-000000000001"
		ar      = "5b1f0c52-7a44-4c1e-9d0a-000000000002"
		minutes = "Minutes of an invented meeting.\n"
	)
	sum := func(text string) [32]byte { return sha256.Sum256([]byte(text)) }
	var stream strings.Builder
	var hashes [][32]byte
	var previous [32]byte
	for seq := range 7 {
		id, action, subjectType, trail := ar, "visit.update", "visit", fmt.Sprintf(`"arId": %q, "arSeq": %d`, ar, seq-1)
		if seq == 0 {
			id, action, subjectType, trail = tenant, "tenant.created", "tenant", `"arId": null, "arSeq": null`
		}
		listed := ""
		if seq >= 4 {
			listed = fmt.Sprintf(`{"size": %d, "name": "minutes.txt", "sha256": "%x"}`, len(minutes), sum(minutes))
		}
		body := fmt.Sprintf(`{"salt": "%032x", "record": {"name": "Caf\u00e9", "id": %q, "attachments": [%s]}, "data": null}`,
			seq, id, listed)
		client := fmt.Sprintf(`{"userAgent": "Example", "ip": "192.0.2.1", "salt": "%032x"}`, seq)
		event := fmt.Sprintf(`{"v": 1, "seq": %d, %s, "at": "2025-03-0%dT09:00:00.000000Z", `+
			`"tenantId": %q, "subjectId": %q, "subjectType": %q, "action": %q, `+
			`"actorRole": "system", "actorUserId": null, "sessionId": null, "stepUpSeq": null, "final": false, `+
			`"prevHash": "%x", "bodyHash": "%x", "clientHash": "%x", "weather": ["fine"]}`,
			seq, trail, seq+1, tenant, id, subjectType, action, previous, sum(body), sum(client))
		fmt.Fprintf(&stream, "%s\n%s\n%s\n", event, body, client)
		previous = sum(event)
		hashes = append(hashes, previous)
	}

	encode, name := base64.StdEncoding.EncodeToString, "counterfoil/"+tenant
	secret := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	public := append([]byte{1}, secret.Public().(ed25519.PublicKey)...)
	keyID := sum(name + "\n" + string(public))
	signed := fmt.Sprintf("%s\n%d\n%s\n", name, len(hashes), encode(merkleRoot(hashes)))
	signature := slices.Concat(keyID[:4], ed25519.Sign(secret, []byte(signed)))
	attachment := fmt.Sprintf("attachments/%x", sum(minutes))
	return files{
		"entries.jsonl": stream.String(),
		"checkpoint":    fmt.Sprintf("%s\n— %s %s\n", signed, name, encode(signature)),
		"key":           fmt.Sprintf("%s+%x+%s\n", name, keyID[:4], encode(public)),
		attachment:      minutes,
	}
}

// merkleRoot is the tree hash of RFC 6962.
func merkleRoot(leaves [][32]byte) []byte {
	input := append([]byte{0}, leaves[0][:]...)
	if len(leaves) > 1 {
		left := 1 << (bits.Len(uint(len(leaves)-1)) - 1)
		input = slices.Concat([]byte{1}, merkleRoot(leaves[:left]), merkleRoot(leaves[left:]))
	}
	root := sha256.Sum256(input)
	return root[:]
}
