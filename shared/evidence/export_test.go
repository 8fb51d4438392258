package evidence

var (
	Canonical   = canonical
	ErrCutShort = errCutShort
)
