//go:build !windows

package main

import (
	"fmt"
	"os"
)

const mesaHint = "libgl1-mesa-dri on Debian"

func tell(stream *os.File, message string) { fmt.Fprintln(stream, message) }
