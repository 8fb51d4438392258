package replica

import (
	"database/sql"
	"encoding/binary"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
)

func (s State) save(tx *sql.Tx) error {
	var trails []byte
	for ar, length := range s.Log.ARCounts {
		trails = binary.AppendUvarint(append(trails, ar[:]...), uint64(length))
	}
	s.Log.ARCounts = nil
	text, err := json.Marshal(s)
	if err == nil {
		_, err = tx.Exec(`INSERT INTO state VALUES (1, ?1, ?2) ON CONFLICT DO UPDATE SET state = ?1, trails = ?2`,
			text, trails)
	}
	return err
}

func readState(db querier) (state State, err error) {
	var text, trails []byte
	if err := db.QueryRow(`SELECT state, trails FROM state`).Scan(&text, &trails); errors.Is(err, sql.ErrNoRows) {
		return state, damage("it has no record of its key")
	} else if err != nil {
		return state, err
	}
	if json.Unmarshal(text, &state) != nil || len(state.Log.Keys) == 0 {
		return state, damage("its record of its key and checkpoint cannot be read")
	}
	state.complete()
	const idSize = len(uuid.Nil)
	state.Log.ARCounts = make(map[uuid.UUID]int64, len(trails)/idSize)
	for len(trails) > 0 {
		length, size := binary.Uvarint(trails[min(idSize, len(trails)):])
		if size <= 0 {
			return state, damage("its count of each AR's entries cannot be read")
		}
		state.Log.ARCounts[uuid.UUID(trails)], trails = int64(length), trails[idSize+size:]
	}
	return state, nil
}
