package write

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/google/uuid"
)

// maxCachedRecords is how many records the score caches of all firms may rest on together.
const maxCachedRecords = 500_000

// scoreCaches holds the caches of the firms that wrote most recently. A firm
// whose cache is evicted loses only time: its next score reads the firm again.
type scoreCaches struct {
	mu       sync.Mutex
	byTenant map[uuid.UUID]*scoreCache
	// lastUse gives each firm's latest place among all uses.
	lastUse map[uuid.UUID]int64
	uses    int64
	// limit, if it is not zero, replaces maxCachedRecords.
	limit int64
}

// of returns a firm's cache, which is empty if the firm had none, and counts that as a use.
func (c *scoreCaches) of(tenant uuid.UUID) *scoreCache {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byTenant == nil {
		c.byTenant, c.lastUse = map[uuid.UUID]*scoreCache{}, map[uuid.UUID]int64{}
	}
	if c.byTenant[tenant] == nil {
		c.byTenant[tenant] = new(scoreCache)
	}
	c.uses++
	c.lastUse[tenant] = c.uses
	return c.byTenant[tenant]
}

// held returns a firm's cache or nil, and does not count as a use.
func (c *scoreCaches) held(tenant uuid.UUID) *scoreCache {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.byTenant[tenant]
}

// evict drops the caches that were used longest ago, until the rest are within the
// limit. The one used last always stays, however large its firm.
func (c *scoreCaches) evict() {
	c.mu.Lock()
	defer c.mu.Unlock()
	newestFirst := slices.SortedFunc(maps.Keys(c.byTenant), func(a, b uuid.UUID) int {
		return cmp.Compare(c.lastUse[b], c.lastUse[a])
	})
	var records int64
	for i, tenant := range newestFirst {
		records += 1 + c.byTenant[tenant].size.Load()
		if i > 0 && records > cmp.Or(c.limit, maxCachedRecords) {
			delete(c.byTenant, tenant)
			delete(c.lastUse, tenant)
		}
	}
}
