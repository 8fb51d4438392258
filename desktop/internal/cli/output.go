package cli

import (
	"cmp"
	"io"

	"example.com/counterfoil/desktop/internal/workspace"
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

// write writes a file whole or not at all, and says so.
func (c *console) write(w *workspace.Workspace, path, what string, write func(io.Writer) error) error {
	written, err := w.Papers.WriteFile(path, what, write)
	if err != nil {
		return err
	}
	c.emit(written)
	c.say("Wrote %s: %s, SHA-256 %s.", written.Path, evidence.Count(written.Size, "byte", "bytes"), written.SHA256)
	return nil
}

func writeBytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}
