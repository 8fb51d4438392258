package cli

import (
	"cmp"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
)

// outFlags say where a file goes.
type outFlags struct {
	Out string `short:"o" aliases:"output" placeholder:"FILE" help:"The file to write. It is listed, with its hash, in the working papers."`
}

// settle takes the file from the flag, or else from the command's last argument.
func (f *outFlags) settle(argument string) error {
	if f.Out != "" && argument != "" {
		return misusef("there are two files to write, %s and %s", f.Out, argument)
	}
	if f.Out = cmp.Or(f.Out, argument); f.Out == "" || f.Out == "-" {
		return misusef("name the file to write, with --out")
	}
	return nil
}

// wrote says what became of a file.
func (c *console) wrote(file papers.Export, err error) error {
	if err != nil {
		return err
	}
	if file.Warning != "" {
		c.note("Warning: %s", file.Warning)
	}
	c.emit(file)
	c.say("Wrote %s: %s, SHA-256 %s.", file.Path, evidence.Count(file.Size, "byte", "bytes"), file.SHA256)
	return nil
}
