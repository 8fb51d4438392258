// Package shortcache has Fyne forget a discarded widget after 15 seconds, where it would wait for a minute.
// A quick user discards thousands in that time, and frames slow down as the collector goes over them.
//
// Fyne takes the setting from the environment as it is initialised. Go initialises packages in the order
// of their paths, as far as their imports allow, so this one must import nothing that Fyne does not.
package shortcache

import "os"

const variable = "FYNE_CACHE"

func init() {
	if os.Getenv(variable) == "" {
		// At ten seconds or less, Fyne would walk the whole of an idle window for every frame.
		_ = os.Setenv(variable, "15s") // If this fails, Fyne keeps to its minute.
	}
}
