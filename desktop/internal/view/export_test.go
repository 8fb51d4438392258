package view

import "example.com/counterfoil/shared/record"

func (o Outline) Partial() record.Record { return o.partial }
