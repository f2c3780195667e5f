// Package smoothing holds the classical benchmarks and exponential smoothers.
package smoothing

import "github.com/immucast/immucast/models"

// Definitions lists the family's models.
func Definitions() []models.Definition {
	return []models.Definition{
		naiveDefinition(), seasonalNaiveDefinition(), driftDefinition(), movingAverageDefinition(),
		sesDefinition(), holtDefinition(), holtWintersDefinition(), dshwDefinition(),
	}
}
