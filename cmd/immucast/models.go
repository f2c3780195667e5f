package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/catalog"
)

type modelsCmd struct {
	Name string `arg:"" optional:"" help:"Show this model only."`
}

func (c modelsCmd) Run(std stdio) error {
	definitions := catalog.All()
	if c.Name != "" {
		definitions = slices.DeleteFunc(definitions, func(d models.Definition) bool { return !strings.EqualFold(d.Name, c.Name) })
		if len(definitions) == 0 {
			return usageError{fmt.Errorf("unknown model %q; `immucast models` lists them", c.Name)}
		}
	}
	var text strings.Builder
	for _, d := range definitions {
		fmt.Fprintf(&text, "%-16s%s\n", d.Name, d.Summary)
		for _, o := range d.Options {
			fmt.Fprintf(&text, "  %-14s%s\n%16s%s; default %s\n", o.Name, o.Help, "", o.Range(), o.Default)
		}
		text.WriteString("\n")
	}
	text.WriteString("Name a model as NAME or NAME:OPTION=VALUE,OPTION=VALUE, in backtest --model or in a series' models.\n")
	_, err := io.WriteString(std.out, text.String())
	return err
}
