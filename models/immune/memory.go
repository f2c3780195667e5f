package immune

import (
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
	"github.com/immucast/immucast/models/internal/regress"
)

// memoryDefinition is the default expert, grown from the other two. Its radius
// is the distance to the k-th nearest antibody, so it nearly always recognises
// something. Antibodies mature toward what they recognise, and the least
// useful dies when the memory is full.
func memoryDefinition() models.Definition {
	return models.Definition{
		Name: "immune", Summary: "what followed the remembered stretches most like the latest one",
		Options: []models.Option{
			{Name: "size", Help: "antibodies kept: days of load, or else periods", Default: "512", Min: 16, Max: 4096, Whole: true},
		},
		New: func(s models.Setting, o models.Options) (models.Model, error) {
			size := kernel.Pad(int(o.Number("size", 0)))
			if s.Kind == models.Load {
				return newDayMemory(s, size), nil
			}
			return regress.New(s, func(shape regress.Shape) regress.Regression { return newCaseMemory(shape, size) }), nil
		},
	}
}
