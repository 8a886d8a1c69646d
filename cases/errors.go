package cases

import "github.com/recourse-alm/recourse/internal/input/fault"

// InputError is one fault in what the user gave, as opposed to a failure of the
// program or the machine. Find it in any error of this module with [errors.As].
// Where there are several, the error joins them as [errors.Join] does.
//
// Its Place says where the fault is, its Key names the setting at fault, such as
// "alm.cash", and its Message gives the cause and then the remedy. The first two may be empty.
type InputError = fault.Error

// Place is a File, and a Spot in it such as "line 4" or "sheet Bonds, cell C7".
type Place = fault.Place
