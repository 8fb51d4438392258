package command

import (
	"context"
	"fmt"
	"os"
	"time"

	"example.com/counterfoil/server/internal/demo"
)

type demoServe struct {
	Dir           string `required:"" placeholder:"DIR" help:"Where the demo keeps its data. It is made if need be, and reused next time."`
	Listen        string `default:"127.0.0.1:8443" placeholder:"ADDR" help:"The loopback address to listen on. Port 0 takes any that is free."`
	Events        int64  `placeholder:"N" help:"Grow the first firm's log to about this many entries."`
	MostlyRecords bool   `help:"With --events, make nearly every new entry a record of its own."`
	Small         bool   `help:"Give a new demo's firms as few ARs as its planted cases need."`
}

func (d *demoServe) Run(ctx context.Context) error {
	return demo.Run(ctx, demo.Options{
		Dir: d.Dir, Listen: d.Listen, Events: d.Events, MostlyRecords: d.MostlyRecords, Small: d.Small, Out: os.Stdout,
	})
}

type demoCode struct {
	Dir   string `required:"" placeholder:"DIR" help:"The demo's folder."`
	Email string `arg:"" help:"The account."`
}

func (d *demoCode) Run() error {
	manifest, err := demo.ReadManifest(d.Dir)
	if err != nil {
		return err
	}
	code, err := manifest.Code(d.Email, time.Now())
	if err == nil {
		fmt.Println(code)
	}
	return err
}
