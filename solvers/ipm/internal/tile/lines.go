package tile

func SpreadLines(start []int, index []int32, value, scale, own, x []float64) {
	for k := range len(start) - 1 {
		t := own[k] * scale[k]
		for s := start[k]; s < start[k+1]; s++ {
			x[index[s]] -= t * value[s]
		}
	}
}

func CollectLines(start []int, index []int32, value, scale, own, x []float64) {
	for k := len(start) - 2; k >= 0; k-- {
		sum := own[k]
		for s := start[k]; s < start[k+1]; s++ {
			sum -= value[s] * x[index[s]]
		}
		own[k] = sum * scale[k]
	}
}

func MultiplyLines(start []int, index []int32, value, ownY, ownX, y, x []float64) {
	for k := len(start) - 2; k >= 0; k-- {
		sum, t := 0.0, ownX[k]
		values := value[start[k]:start[k+1]]
		for s, i := range index[start[k]:start[k+1]] {
			sum += values[s] * x[i]
			y[i] += values[s] * t
		}
		ownY[k] = sum
	}
}
