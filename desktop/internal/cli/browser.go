package cli

import "example.com/counterfoil/desktop/internal/browser"

// openBrowser also prints the address, so a computer with no usual browser is no dead end.
func (c *console) openBrowser(address string) error {
	c.note("Go on in your browser. If it does not open, open this on the same computer:")
	c.note("    %s", address)
	_ = browser.System(address)
	return nil
}
