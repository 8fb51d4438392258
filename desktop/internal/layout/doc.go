// Package layout holds only tests, of the shape of all five modules: which way
// their imports point, and what they promise to other programs.
//
// Go's test cache does not see a change in another module, so run them afresh:
//
//	go test -count=1 ./desktop/internal/layout
//
// Each module's surface.txt lists what it exports. A line may never change or go.
// To add the lines of something new, give -update.
package layout
