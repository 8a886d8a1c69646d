package settings

import (
	"errors"
	"slices"
	"testing"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

const stacked = "Report\n\nGross\ntime,amount\n0.5,9\n2,3000\n\nNet of reinsurance\ntime,amount\n0.5,8\n2,2000\n\nEnd of the report\nPrinted by us"

func TestPointingAtKeysAndValues(t *testing.T) {
	const regulator = ",Main menu,North,South\n,,N_code,S_code\n,Coupon_freq,1,1\n,LLP,20,20\n,UFR,3.3,3.3\n,VA,,\n,0.5,8,1\n,2,2000,1"
	for _, c := range [][2]string{
		{"columns: [Main menu, North]", regulator},
		{"columns: North", regulator},
		{"columns: [B, C]", regulator},
		{"columns: [B, C], rows: 7-", regulator},
		{"columns: ['0.5', '8'], rows: 7-8", regulator},
		{"columns: {amount: C, time: A}", "0.5,1,8\n2,1,2000"},
		{"columns: [t, '2025']", "as of,today,\nt,2024,2025\n0.5,1,8\n2,1,2000"},
		{"columns: [t, x]", "t,x,,u,y\n0.5,8,,1,1\n2,2000,,2,2\n,,,3,3"},
		{"block: 2", stacked},
		{"block: net", stacked},
		{"block: all", "time,amount\n0.5,8\n\ntime,amount\n2,2000"},
		{"", "Other\na,b\n1,2\n\nDue\ntime,amount\n0.5,8\n2,2000"},
		{"skip: [2, 4-5]", "time,amount\nx,y\n0.5,8\n1,1\nz,1\n2,2000"},
		{"where: {Fund: a}", "fund,time,amount\nA,0.5,8\nB,0.5,1\nA,2,2000\nTotal,,2009"},
		{"where: {time: '<= 2'}, except: {C: [x, '']}", "time,amount,kind\n0.5,8,y\n1,1,x\n1.5,1,-\n2,2000,y\n3,1,y"},
		{"where: {date: '> 2025-06-30'}", "date,amount\n30/06/2025,1\n31/12/2025,8\n30/06/2027,2000"},
		{"scale: thousands", "0.5,0.008\n2,2"},
		{"scale: 1", "time,amount (000)\n0.5,8\n2,2000"},
		{"", "time,Amount (EUR thousands)\n0.5,0.008\n2,2"},
		{"", "time,amount\nyears,£'000\n0.5,0.008\n2,2"},
		{"", "time,2025-06-30\n0.5,8\n2,2000"},
	} {
		doc := load(t, "due: {file: t.csv, "+c[0]+"}", c[1])
		if got := readSchedule(doc); !slices.Equal(got, []float64{0.5, 8, 2, 2000}) || doc.Err() != nil {
			t.Errorf("%q: got %v, %v", c, got, doc.Err())
		}
	}
}

func TestPointingAtRows(t *testing.T) {
	for _, c := range [][2]string{
		{"columns: {name: ISIN, coupon: Cpn, maturity: D}", "Name,ISIN,Cpn (%),Ends\nX,A,5,1.5\nX,B,0,2"},
		{"columns: {name: A, coupon (%): B, maturity: C}", "A,5,1.5\nB,0,2"},
		{"ignore: [Coupon Type]", "name,coupon,maturity,Coupon Type\nA,5%,1.5,x\nB,0,2,y"},
		{"where: {Currency: EUR}", "name,coupon,maturity,Currency\nA,5%,1.5,EUR\nC,1%,1,USD\nB,0,2,eur"},
	} {
		doc := load(t, "bonds: {file: t.csv, "+c[0]+"}", c[1])
		if got := readBonds(doc); got != "A 0.05 1.5; B 0 2" || doc.Err() != nil || len(doc.Warnings()) > 0 {
			t.Errorf("%q: got %s, %v, %q", c, got, doc.Err(), doc.Warnings())
		}
	}
	doc := load(t, "bonds: {file: t.csv, columns: {cupon: x}}", "name,maturity,x,y,z\nA,1,1,2,3")
	readBonds(doc)
	requireFaults(t, errors.Join(doc.Err(), warningsAsFaults(doc)), `did you mean "coupon"`, `the columns "y", "z" are not used`)
}

func TestAFaultNamesTheSettingThatWouldWork(t *testing.T) {
	for csv, want := range map[string][]string{
		stacked:                                     {"block: 2"},
		"time,amount\n1,8\n\ntime,amount\n2,9":      {"block: all"},
		"time,amount\nopening,8\n2,9":               {"skip: 2"},
		"time,amount,ccy\n1,8,EUR\n2,9,USD":         {`where: {"ccy": EUR}`},
		"1.o,1.2k\n2,9":                             {"line 1, column A", "line 1, column B"},
		"what,size\nx,8\n\nwhen,how much\n2,9\n3,9": {"block: 2", "skip: 2", "block: 2", "header: true"},
	} {
		doc := load(t, "due: t.csv", csv)
		readSchedule(doc)
		requireFaults(t, errors.Join(doc.Err(), warningsAsFaults(doc)), want...)
	}
}

func TestPairsMayRepeatAndAreLocatedByPlace(t *testing.T) {
	doc := load(t, "due: t.csv", "In EUR millions\ntime,amount\n1,5\n1,6\n2,7")
	var amounts []float64
	for _, e := range doc.Root().Key("due").Pairs(nil) {
		amounts = append(amounts, e.Value.Amount(0))
	}
	if !slices.Equal(amounts, []float64{5e6, 6e6, 7e6}) {
		t.Errorf("got %v", amounts)
	}
	doc.Root().Locate(fault.Setting("due.1", "the second"))
	requireFaults(t, doc.Err(), "line 4, column B")
}
