package cases

import (
	"fmt"
	"strings"
	"testing"
)

func TestABareLimitThatMayMeanPercentGivesAWarning(t *testing.T) {
	for limit, warns := range map[string]bool{"1": true, "0.5": true, "50%": false, "0.01": false} {
		c, err := Load(t.Context(), "examples/tracking/case.yaml", "tracking.cvar_limit="+limit)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Contains(fmt.Sprint(c.Warnings), "bare number is a fraction"); got != warns {
			t.Errorf("a limit of %s gave %q", limit, c.Warnings)
		}
	}
}
