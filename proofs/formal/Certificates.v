(** A checker of certificates for a cap, and the proof that it is sound. It is the test of boxes that
    docs/proofs/improvement.md describes, and reads the same trees as proofs/improvement/checker.py. *)

From Coq Require Import QArith Qreals Qminmax Ascii Bool.
From Coq Require String.
From Gaffke Require Import Rational.
From Gaffke Require Export Pinned.

(** * The checker *)

Open Scope Q_scope.

(** One input's part of a box: whether its high atom is the pinned one, and the ranges of its low atom a and of the
    reciprocal r of its high atom. *)
Record side := { pinned : bool; a_min : Q; a_max : Q; r_min : Q; r_max : Q }.

Definition sane (s : side) : bool :=
  Qle_bool 0 (a_min s) && negb (Qle_bool 1 (a_min s)) && negb (Qle_bool (r_max s) 0) && Qle_bool (r_max s) 1.
Definition least_pinned (s : side) : Q := if pinned s then / r_max s else a_min s.
Definition greatest_chance (s : side) : Q := Qred ((1 - a_min s) * r_max s / (1 - a_min s * r_max s)).

Definition count_from (v : Q) (z : list Q) : nat := length (filter (Qle_bool v) z).
Definition may_be_in_cone (x z : list Q) : bool := forallb (fun v => count_from v x <=? count_from v z)%nat x.

(** For each state, with every atom at its greatest: the least level from t on that rejects it, and its mass. *)
Fixpoint spending (x : list Q) (t : Q) (box : list side) (z : list Q) : list (Q * Q) :=
  match box with
  | [] => [(if may_be_in_cone x z then t else Qmax t (K_rational z), 1)]
  | s :: rest =>
      let weigh p := map (fun e => (fst e, p * snd e)) in
      weigh (1 - greatest_chance s) (spending x t rest (a_max s :: z))
      ++ weigh (greatest_chance s) (if Qle_bool (r_min s) 0 then [(t, 1)] else spending x t rest (/ r_min s :: z))
  end.

Definition spent (level : Q) (states : list (Q * Q)) : Q :=
  fold_right (fun e total => if Qle_bool (fst e) level then Qred (snd e + total) else total) 0 states.

Definition check_leaf (x : list Q) (t : Q) (box : list side) : bool :=
  let ceiling := K_rational (map least_pinned box) in
  let states := spending x t box [] in
  forallb sane box &&
  forallb (fun e => if Qle_bool ceiling (fst e) then true else Qle_bool (spent (fst e) states) (fst e)) states.

Definition halves (low_atom : bool) (s : side) : list side :=
  let '(Build_side pin a a' r r') := s in
  if low_atom then let m := Qred ((a + a') / 2) in [Build_side pin a m r r'; Build_side pin m a' r r']
  else let m := Qred ((r + r') / 2) in [Build_side pin a a' r m; Build_side pin a a' m r'].

Fixpoint cut (low_atom : bool) (i : nat) (box : list side) : list (list side) :=
  match box, i with
  | [], _ => [[]]
  | s :: rest, O => map (fun half => half :: rest) (halves low_atom s)
  | s :: rest, S j => map (cons s) (cut low_atom j rest)
  end.

(** Trees in prefix order: "." is a leaf, "a" halves a_1, "B" halves r_2, and so on. *)
Fixpoint walk (x : list Q) (t : Q) (trees : list ascii) (pending : list (list side)) : bool :=
  match trees, pending with
  | _, [] => true
  | [], _ => false
  | symbol :: trees', box :: pending' =>
      let code := nat_of_ascii symbol in
      let low_atom := (nat_of_ascii "a" <=? code)%nat in
      if (symbol =? ".")%char then check_leaf x t box && walk x t trees' pending'
      else walk x t trees' (cut low_atom (code - nat_of_ascii (if low_atom then "a" else "A")) box ++ pending')
  end.

Definition starting_sides (v : Q) : list side :=
  if Qle_bool 1 v then [Build_side true 0 1 0 (/ v)] else [Build_side false v 1 0 1; Build_side true 0 1 0 1].

Fixpoint starting_boxes (x : list Q) : list (list side) :=
  match x with
  | [] => [[]]
  | v :: rest => flat_map (fun s => map (cons s) (starting_boxes rest)) (starting_sides v)
  end.

Definition check (x : list Q) (t : Q) (trees : list String.string) : bool :=
  Qle_bool 0 t && walk x t (flat_map String.list_ascii_of_string trees) (starting_boxes x).

(** * Soundness *)

Open Scope R_scope.

Lemma Qle_spec p q : BoolSpec (Q2R p <= Q2R q) (Q2R q < Q2R p) (Qle_bool p q).
Proof.
  destruct (Qle_bool p q) eqn:E; constructor; [now apply Qle_Rle, Qle_bool_iff|].
  apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma Q2R_reciprocal q : 0 < Q2R q -> Q2R (/ q) = 1 / Q2R q.
Proof. intros H. rewrite Q2R_inv; [lra|]. intros E%Qeq_eqR. rewrite Q2R_zero in E. lra. Qed.

Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

(** The law d, with the pinned atom y, lies in the side s. A point mass has r = 1. *)
Definition within (s : side) (law : R * R * R) : Prop :=
  let '(l, h, y) := law in
  elementary (l, h) /\ y = (if pinned s then Rmax 1 h else l) /\
  Q2R (a_min s) <= l <= Q2R (a_max s) /\ Q2R (r_min s) <= 1 / Rmax 1 h <= Q2R (r_max s).

Lemma within_bounds s l h y : sane s = true -> within s (l, h, y) ->
  Q2R (least_pinned s) <= y /\ chance l h <= Q2R (greatest_chance s) <= 1 /\
  (0 < Q2R (r_min s) -> h <= Q2R (/ r_min s)).
Proof.
  unfold sane, least_pinned, greatest_chance. intros Hsane (Hd & -> & Hl & Hr).
  destruct (Qle_spec 0 (a_min s)), (Qle_spec 1 (a_min s)), (Qle_spec (r_max s) 0), (Qle_spec (r_max s) 1); try easy.
  rewrite Q2R_zero, Q2R_one in *. pose proof (Rmax_l 1 h). pose proof (Rmax_r 1 h).
  assert (Hmost : 1 <= Q2R (r_max s) * Rmax 1 h) by (pose proof (div_mul 1 (Rmax 1 h)); nra).
  assert (Hden : 0 < 1 - Q2R (a_min s) * Q2R (r_max s)) by nra. split; [|split].
  - destruct (pinned s); [rewrite Q2R_reciprocal by easy; apply div_le|]; lra.
  - rewrite Q2R_reduced, Q2R_div, Q2R_mult, !Q2R_minus, Q2R_mult, Q2R_one
      by (intros E%Qeq_eqR; rewrite Q2R_minus, Q2R_mult, Q2R_one, Q2R_zero in E; lra).
    split; [|apply div_le; lra]. destruct Hd as [[_ E]|[Hlow Hhigh]]; simpl in *.
    + subst h. unfold chance, Rdiv at 1. rewrite (Rminus_diag_eq l l), Rinv_0 by easy. apply le_div; nra.
    + rewrite Rmax_right in Hmost by lra.
      apply Rle_trans with (chance (Q2R (a_min s)) h); [apply chance_antitone; lra|].
      apply div_le_div; [lra..|]. clear - Hmost H0. nra.
  - intros. rewrite Q2R_reciprocal by easy. pose proof (div_mul 1 (Rmax 1 h)). apply le_div; nra.
Qed.

Lemma cone_test_complete x z : cone (map Q2R x) (map Q2R z) -> may_be_in_cone x z = true.
Proof.
  intros (y & Hperm & Hle). apply forallb_forall. intros v _. apply Nat.leb_le.
  assert (Hcount : forall z, count_from v z = length (filter (fun w => holds (Q2R v <= w)) (map Q2R z))).
  { unfold count_from. induction z0 as [|w ? IH]; [easy|]. simpl. destruct (Qle_spec v w); cases; simpl; auto; lra. }
  rewrite !Hcount, (Permutation_length (filter_perm _ _ _ Hperm)). clear - Hle.
  induction Hle; simpl; [easy|]. cases; simpl; try lia. lra.
Qed.

Definition spent_at (alpha : R) (states : list (Q * Q)) : R :=
  fold_right (fun e total => indicator (Q2R (fst e) <= alpha) * Q2R (snd e) + total) 0 states.

Lemma spent_at_app alpha u v : spent_at alpha (u ++ v) = spent_at alpha u + spent_at alpha v.
Proof. induction u; simpl; lra. Qed.

Lemma spent_at_weigh alpha p u : spent_at alpha (map (fun e => (fst e, (p * snd e)%Q)) u) = Q2R p * spent_at alpha u.
Proof. induction u as [|e u IH]; simpl; [|rewrite IH, Q2R_mult]; ring. Qed.

Lemma spent_at_level alpha level u : (forall e, In e u -> Q2R (fst e) <= alpha <-> Q2R (fst e) <= Q2R level) ->
  spent_at alpha u = Q2R (spent level u).
Proof.
  induction u as [|e u IH]; intros H; [symmetry; apply Q2R_zero|]. cbn [spent_at spent fold_right].
  fold (spent_at alpha u) (spent level u). rewrite IH by (intros; apply H; now right). specialize (H e (in_eq _ _)).
  destruct (Qle_spec (fst e) level); [rewrite indicator_true, Q2R_reduced, Q2R_plus | rewrite indicator_false];
    try rewrite H; lra.
Qed.

Section Cap.
  Context (x : list Q) (t : Q).
  Let H := capped (map Q2R x) (Q2R t).

  Lemma within_elementary box laws : Forall2 within box laws -> Forall elementary (map fst laws).
  Proof. induction 1 as [|s [[l h] y] ? ? [? _]]; simpl; auto. Qed.

  Lemma spending_bounds_size alpha box laws : Q2R t <= alpha -> Forall2 within box laws -> forallb sane box = true ->
    forall z w, Forall2 Rle w (map Q2R z) ->
    Ex (map fst laws) (fun y => indicator (H (w ++ y) <= alpha)) <= spent_at alpha (spending x t box z).
  Proof.
    intros Halpha. induction 1 as [|s [[l h] y] box laws Hs Hbox IH]; intros Hsane z w Hw.
    - cbn [map spending spent_at fold_right fst snd]. rewrite Ex_nil, app_nil_r, Q2R_one, Rmult_1_r, Rplus_0_r.
      apply indicator_le. intros [HK|[Hcone _]]%(Rle_trans _ _ _ (capped_below _ _ _ _ Hw))%capped_rejects.
      + destruct (may_be_in_cone x z); [easy|]. rewrite <- rational_K_agrees_proved in HK.
        destruct (Q.max_dec t (K_rational z)) as [E|E]; now rewrite (Qeq_eqR _ _ E).
      + now rewrite cone_test_complete.
    - apply andb_prop in Hsane as [Hs_sane Hsane]. specialize (IH Hsane). apply within_elementary in Hbox.
      destruct (within_bounds s l h y Hs_sane Hs) as (_ & Hp & Hh). destruct Hs as (Hd%elementary_facts & _ & Hl & _).
      cbn [map fst spending]. rewrite Ex_cons, spent_at_app, !spent_at_weigh, Q2R_minus, Q2R_one.
      set (given v := Ex (map fst laws) (fun y => indicator (H ((v :: w) ++ y) <= alpha))).
      assert (Hgiven : forall v, Ex (map fst laws) (fun y => indicator (H (w ++ v :: y) <= alpha)) = given v).
      { intros v. apply Ex_ext. intros. unfold H. now rewrite <- (capped_perm _ _ _ _ (Permutation_middle _ _ _)). }
      rewrite !Hgiven. assert (Horder : given l <= given h).
      { apply Ex_le; [easy|]. intros. apply indicator_le, Rle_trans, capped_below.
        constructor; [easy | apply below_refl]. }
      apply Rle_trans with ((1 - Q2R (greatest_chance s)) * given l + Q2R (greatest_chance s) * given h);
        [clear - Horder Hp; nra|].
      apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); [apply IH; now constructor|].
      destruct (Qle_spec (r_min s) 0) as [|Hr]; [|rewrite Q2R_zero in Hr; apply IH; constructor; auto].
      simpl. rewrite indicator_true, Q2R_one by easy. rewrite Rmult_1_r, Rplus_0_r.
      apply Ex_at_most; [easy | intros; apply indicator_range].
  Qed.

  Definition safe (box : list side) : Prop :=
    forall laws alpha, Forall2 within box laws -> 0 <= alpha -> Q2R t <= alpha < K (map snd laws) ->
      size (map fst laws) H alpha <= alpha.

  Lemma check_leaf_sound box : check_leaf x t box = true -> safe box.
  Proof.
    intros [Hsane Hlevels]%andb_prop laws alpha Hbox Hzero [Halpha Hpinned].
    eapply Rle_trans; [apply (spending_bounds_size alpha box laws Halpha Hbox Hsane [] []); constructor|].
    assert (Hceiling : K (map snd laws) <= Q2R (K_rational (map least_pinned box))).
    { rewrite rational_K_agrees_proved. apply K_below. clear - Hbox Hsane.
      induction Hbox as [|s [[l h] y] ? ? Hs]; [constructor|]. apply andb_prop in Hsane as [].
      constructor; [now apply (within_bounds s l h y) | auto]. }
    set (states := spending x t box []) in *. clearbody states.
    destruct (greatest (fun e => Q2R (fst e) <= alpha) (fun e => Q2R (fst e)) states) as [Hnone|(e & He & Hle & Hmax)].
    - clear - Hnone Hzero. induction states; simpl; [easy|]. simpl in Hnone.
      rewrite indicator_false, Rmult_0_l, Rplus_0_l; auto.
    - rewrite (spent_at_level alpha (fst e)) by (split; [auto | lra]).
      rewrite forallb_forall in Hlevels. specialize (Hlevels e He).
      destruct (Qle_spec (K_rational (map least_pinned box)) (fst e)); [lra|].
      destruct (Qle_spec (spent (fst e) states) (fst e)); [lra | easy].
  Qed.

  Lemma halves_cover low_atom s law : within s law -> exists half, In half (halves low_atom s) /\ within half law.
  Proof.
    destruct s as [pin a a' r r'], law as [[l h] y]. intros (Hd & Hy & Hl & Hr). apply Exists_exists.
    cbn [pinned a_min a_max r_min r_max] in *.
    destruct low_atom; cbn [halves]; set (m := Qred _);
      [destruct (Rle_dec l (Q2R m)) | destruct (Rle_dec (1 / Rmax 1 h) (Q2R m))];
      [left | right; left | left | right; left]; cbn [within pinned a_min a_max r_min r_max]; intuition lra.
  Qed.

  Lemma cut_covers low_atom box laws : Forall2 within box laws ->
    forall i, exists piece, In piece (cut low_atom i box) /\ Forall2 within piece laws.
  Proof.
    induction 1 as [|s law box laws Hs Hbox IH]; intros i; [exists []; destruct i; simpl; auto|]. destruct i as [|i].
    - destruct (halves_cover low_atom s law Hs) as (half & Hin & Hhalf). exists (half :: box).
      split; [now apply (in_map (fun half => half :: box)) | auto].
    - destruct (IH i) as (piece & Hin & Hpiece). exists (s :: piece). split; [now apply in_map | auto].
  Qed.

  Lemma walk_sound trees : forall pending, walk x t trees pending = true -> Forall safe pending.
  Proof.
    induction trees as [|symbol trees IH]; intros [|box pending]; try easy. cbn [walk]. destruct (symbol =? ".")%char.
    - intros []%andb_prop. auto using check_leaf_sound.
    - intros [Hpieces Hpending]%IH%Forall_app. constructor; [|easy]. intros laws alpha Hbox.
      rewrite Forall_forall in Hpieces. edestruct cut_covers as (piece & Hin & Hpiece); [apply Hbox|].
      now apply (Hpieces piece Hin).
  Qed.
End Cap.

Lemma starting_sides_cover v l h y : elementary (l, h) -> y = l \/ y = h -> Q2R v <= y ->
  exists s, In s (starting_sides v) /\ within s (l, h, y).
Proof.
  intros Hd Hy Hv. apply Exists_exists. pose proof (Rmax_l 1 h).
  assert (0 <= 1 / Rmax 1 h <= 1) by (split; [apply le_div | apply div_le]; lra).
  assert (Hatom : 0 <= l <= 1 /\ (y < 1 /\ y = l \/ y = Rmax 1 h))
    by (unfold elementary, proper, Rmax in *; simpl in Hd; destruct (Rle_dec 1 h); lra).
  unfold starting_sides. destruct (Qle_spec 1 v) as [Hone|Hone]; rewrite Q2R_one in Hone.
  - left. cbn [within pinned a_min a_max r_min r_max]. rewrite Q2R_reciprocal, Q2R_zero, Q2R_one by lra.
    repeat split; try easy; [|apply div_le_div]; lra.
  - destruct Hatom as [? [|]]; [left | right; left]; cbn [within pinned a_min a_max r_min r_max];
      rewrite Q2R_zero, Q2R_one; (split; [easy | lra]).
Qed.

Lemma starting_boxes_cover ds y : state ds y -> Forall elementary ds -> forall x, Forall2 Rle (map Q2R x) y ->
  exists box laws, In box (starting_boxes x) /\ Forall2 within box laws /\ map fst laws = ds /\ map snd laws = y.
Proof.
  induction 1 as [|[l h] w ds y Hw _ IH]; intros Hds [|v x] Hle; [exists [], []; simpl; auto | easy | easy|].
  inversion_clear Hds as [|? ? Hd Hrest]. inversion_clear Hle as [|? ? ? ? Hv Hx].
  destruct (IH Hrest x Hx) as (box & laws & Hin & Hbox & <- & <-), (starting_sides_cover v l h w Hd Hw Hv)
    as (s & Hs & ?).
  exists (s :: box), ((l, h, w) :: laws). split; [|auto]. apply in_flat_map. exists s. auto using in_map.
Qed.

Theorem check_sound n x t trees : check x t trees = true -> merger n (capped (map Q2R x) (Q2R t)).
Proof.
  intros [Ht Hsafe%walk_sound]%andb_prop. destruct (Qle_spec 0 t) as [Hzero|]; [rewrite Q2R_zero in Hzero | easy].
  apply capped_merger; [easy|]. intros ds y alpha Hds Hy Hle Halpha.
  destruct (starting_boxes_cover ds y Hy Hds x Hle) as (box & laws & Hin & Hbox & <- & <-).
  rewrite Forall_forall in Hsafe. apply (Hsafe box Hin); [easy | lra | easy].
Qed.
