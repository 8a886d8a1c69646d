package cases

import "github.com/recourse-alm/recourse/internal/fault"

// InExcel returns the example's files with its tables on the sheets of one workbook.
func (e Example) InExcel() (map[string][]byte, error) {
	return nil, fault.Errorf("the example %s has no workbook form; leave out --excel", e.Name)
}
