// Package immune forecasts by similarity of patterns: remembered stretches of
// the series are antibodies, and the latest stretch is the antigen that they
// may recognise.
package immune

import "github.com/immucast/immucast/models"

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{
		memoryDefinition(),
		clonalDefinition(),
		conditionalDefinition(),
	}
}
