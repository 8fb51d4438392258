package command

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
)

type stampNow struct {
	Firm firmFlags `embed:""`
}

func (s *stampNow) Run(ctx context.Context) error {
	if len(s.Firm.TSA) == 0 {
		return errors.New("there is no timestamp authority to ask: name one with --tsa URL")
	}
	return s.Firm.with(ctx, func(server *app.App, id uuid.UUID) error {
		stamps, err := server.Stamper().Stamp(ctx, id)
		for _, stamped := range stamps {
			fmt.Println(stamped)
		}
		return err
	})
}
