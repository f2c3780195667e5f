// Package linear holds the autoregressions and the linear filters with feedback.
package linear

import "github.com/immucast/immucast/models"

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{
		periodicDefinition(),
		arDefinition(),
		armaDefinition(),
		iirDefinition(),
	}
}
