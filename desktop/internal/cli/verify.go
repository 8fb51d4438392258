package cli

import (
	"cmp"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/sealed"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

type verifyCommand struct {
	Pack    string `arg:"" optional:"" help:"A pack, a sealed file, or a file that prove wrote."`
	Replica string `short:"r" placeholder:"DIR" help:"Verify this replica again, in place of a pack."`
	trustFlags
	Checkpoint []string `sep:"none" placeholder:"EARLIER" help:"An earlier checkpoint or pack, which the log must extend."`
	Slice      bool     `help:"The pack is one AR's own slice of the log."`
	identityFlag
	lossFlag
	outsideFlags
}

func (verifyCommand) Help() string {
	return example("verify pack.zip --key firm.key --checkpoint last-year.zip",
		"verify entry-4812.tlog-proof --key firm.key", "verify --replica review")
}

func (v *verifyCommand) Run(c *console) error {
	switch {
	case (v.Pack == "") == (v.Replica == ""):
		return misusef("give either a pack, a proof, or --replica")
	case v.Replica != "" && (v.Slice || v.TrustPackKey || v.AcceptLoss != nil):
		return misusef("--slice, --trust-pack-key and --accept-loss are not for a replica")
	case v.Replica == "" && vault.Exists(v.Pack):
		return advise(misusef("%s is a replica, not a pack", v.Pack), "Verify it with --replica.")
	case v.Checkpoint != nil && (v.Slice || isProof(v.Pack)):
		return misusef("only a whole log can be held to --checkpoint")
	case v.Slice && (v.Witness != nil || v.TSARoots.roots != nil):
		return misusef("a slice has no cosignatures or timestamps, so it cannot be held to --witness or --tsa-roots")
	case isProof(v.Pack):
		return v.proof(c)
	}
	options := evidence.Options{AcceptLoss: v.AcceptLoss, Witnesses: v.keys()}
	for _, path := range v.Checkpoint {
		earlier, err := pack.ReadCheckpoint(path)
		if err != nil {
			return err
		}
		options.Earlier = append(options.Earlier, earlier)
	}
	if v.Replica != "" {
		return v.replica(c, options.Earlier)
	}
	if sealed.Is(v.Pack) {
		return v.sealed(c, options)
	}
	return v.pack(c, options)
}

// A verdict is the outcome of a verification that passed.
type verdict struct {
	assurance.Assurance
	// Erased counts a pack's parts that are lawfully absent.
	Erased int64 `json:"erased,omitzero"`
	// Extends are the sizes of the earlier checkpoints that the log was held to, and
	// SetAside those of the ones that an accepted loss gave up, which it does not extend.
	Extends  []int64 `json:"extends,omitzero"`
	SetAside []int64 `json:"setAside,omitzero"`
	// ARID is whose slice it is.
	ARID uuid.UUID `json:"arId,omitzero"`
	// Sealed is what a sealed file's reviewer signed.
	Sealed *sealed.Statement `json:"sealed,omitzero"`
	// SealStamps are the trusted timestamps of a sealed file.
	SealStamps []evidence.Token `json:"sealStamps,omitzero"`
}

func (c *console) pass(v verdict, log evidence.State, earlier []evidence.Checkpoint) {
	for _, checkpoint := range earlier {
		if log.SetAside(checkpoint) {
			v.SetAside = append(v.SetAside, checkpoint.Size)
		} else {
			v.Extends = append(v.Extends, checkpoint.Size)
			v.HeldTo(checkpoint)
		}
	}
	c.assure(v.Assurance)
	for _, size := range v.Extends {
		c.say("It extends the earlier checkpoint of %s.", evidence.Count(size, "entry", "entries"))
	}
	for _, size := range v.SetAside {
		c.say("A loss that you accepted set aside the earlier checkpoint of %s. This log is not held to it.",
			evidence.Count(size, "entry", "entries"))
	}
	if v.Countersigned.Keys > 0 {
		c.say("%s", v.Countersigned)
	}
	if v.ARID != uuid.Nil {
		c.say("It is the whole trail of the AR %s. It holds only what the AR may see: it says nothing of the rest of "+
			"the log, where the firm may keep confidential records about it.", v.ARID)
	}
	if v.Sealed != nil {
		c.saySealed(*v.Sealed, v.SealStamps)
	}
	if v.Erased > 0 {
		c.say("%s lawfully erased, as the log itself accounts for.", evidence.Count(v.Erased, "part was", "parts were"))
	}
	c.emit(v)
	c.warnBeyond(v.Assurance)
}

func (v *verifyCommand) pack(c *console, options evidence.Options) error {
	p, err := c.openPack(v.Pack, v.identityFlag)
	if err != nil {
		return err
	}
	defer p.Close()
	key, warnings, err := v.trusted(p)
	if err != nil {
		return err
	}
	return v.log(c, p, key, options, verdict{Assurance: assurance.Assurance{Warnings: warnings}})
}

// log verifies a pack. The verdict adds to what is known of it already.
func (v *verifyCommand) log(c *console, p *pack.Pack, key evidence.Key, options evidence.Options, known verdict) error {
	checkpoint, err := p.Checkpoint()
	if err != nil {
		return err
	}
	var good verdict
	var log evidence.State
	var stamps evidence.Stamps
	if v.Slice {
		result, err := p.VerifySlice(c.ctx, key, time.Time{})
		if err != nil {
			return err
		}
		good = verdict{Assurance: assurance.OfPart(key, checkpoint, result.Through, time.Now()), Erased: result.Erased,
			ARID: result.ARID}
		good.Entries = result.Entries
		cautions, err := v.honoured(key, checkpoint.Size)
		if err != nil {
			return err
		}
		good.Warnings = append(good.Warnings, cautions...)
	} else {
		if options.Revocations, err = v.revocations(key); err != nil {
			return err
		}
		options.Stamps = evidence.NewStampCheck(v.TSARoots.roots, evidence.Stamps{})
		var audit countersign.Audit
		options.Observe = audit.Add
		result, err := p.Verify(c.ctx, key, options, c.progress("Verifying"))
		if err != nil {
			return err
		}
		state := replica.State{Key: key, Log: result.State, Checkpoint: checkpoint, Status: replica.Verified,
			Notes: result.Warnings}
		state.Settings.Witnesses, state.Witnessed = options.Witnesses, result.Witnessed
		stamps = options.Stamps.Finish()
		state.Settings.TSARoots, state.Settings.Revocations, state.Stamps = v.TSARoots.roots, options.Revocations, stamps
		good, log = verdict{Assurance: assurance.Of(state, time.Now()), Erased: result.Erased}, result.State
		good.Audited(audit.Finish())
	}
	good.Warnings, good.Sealed, good.SealStamps = append(good.Warnings, known.Warnings...), known.Sealed, known.SealStamps
	c.pass(good, log, options.Earlier)
	return firstFalse(stamps)
}

// firstFalse fails a log that holds a false stamp. It comes after the verdict, since the entries are intact.
func firstFalse(stamps evidence.Stamps) error {
	if len(stamps.Faults) == 0 {
		return nil
	}
	return &stamps.Faults[0]
}

func (v *verifyCommand) replica(c *console, earlier []evidence.Checkpoint) error {
	key, err := readKey(v.Key)
	if err != nil {
		return err
	}
	w, err := c.unlock(v.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	report, err := w.VerifyAndAudit(c.ctx, c.progress("Verifying"), earlier...)
	if err != nil {
		return err
	}
	if err := v.hold(c, w); err != nil {
		return err
	}
	state := w.Replica.State()
	if state.Size() == 0 {
		return emptyReplica(state)
	}
	if err := cmp.Or(agreesWith(state, key), statusError(state)); err != nil {
		return err
	}
	good := verdict{Assurance: assurance.Of(state, w.Replica.Now())}
	good.Audited(report)
	c.pass(good, state.Log, earlier)
	return firstFalse(state.Stamps)
}
