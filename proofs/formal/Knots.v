(** G(L), the probability that the Dirichlet average of the knots L is at most 1. It obeys one identity, from which
    everything else about K follows. *)

From Gaffke Require Export Race.

Definition G (L : list R) : R := cdf L 1.

Lemma K_G x : K x = G (0 :: x).
Proof. reflexivity. Qed.

Lemma G_perm L L' : Permutation L L' -> G L = G L'.
Proof. intros. apply race_perm; auto; now apply filter_perm, Permutation_map. Qed.

Lemma G_swap x y L : G (x :: y :: L) = G (y :: x :: L).
Proof. apply G_perm. constructor. Qed.

Lemma G_skip_perm x L L' : Permutation L L' -> G (x :: L) = G (x :: L').
Proof. auto using G_perm. Qed.

Lemma G_range L : 0 <= G L <= 1.
Proof. now apply race_range. Qed.

(** Sorts the leading knots, whose side of 1 is known, into the two sides of the race. *)
Ltac sort_knots :=
  unfold G, cdf; cbn [map];
  repeat match goal with
         | |- context [positives (?v :: ?x)] =>
             first [rewrite (positives_keep v x) by lra | rewrite (positives_drop v x) by lra]
         end.

Lemma G_neutral L : G (1 :: L) = G L.
Proof. now sort_knots. Qed.

Lemma G_all_low L : Forall (fun v => v <= 1) L -> G L = 1.
Proof.
  intros H. unfold G, cdf. rewrite (positives_none (fun k => k - 1)); [apply race_won|].
  revert H. apply Forall_impl. intros. lra.
Qed.

Lemma G_all_high b L : 1 < b -> upper_orthant L -> G (b :: L) = 0.
Proof.
  intros Hb H. sort_knots. rewrite (positives_none (fun k => 1 - k)); [easy|].
  revert H. apply Forall_impl. intros. lra.
Qed.

Lemma G_positive a L : a < 1 -> 0 < G (a :: L).
Proof. intros. sort_knots. apply race_range; [constructor; auto; lra | auto | easy]. Qed.

Lemma G_below_one b L : 1 < b -> G (b :: L) < 1.
Proof.
  intros. sort_knots. set (ds := _ :: _). assert (positive_weights ds) by (constructor; auto; lra).
  rewrite race_dual; auto; [|now right].
  enough (0 < race ds (positives (map (fun k => 1 - k) L))) by lra. now apply race_range.
Qed.

Theorem G_identity x y L : (x - y) * G (x :: y :: L) = (x - 1) * G (x :: L) - (y - 1) * G (y :: L).
Proof.
  assert (Hordered : forall x y, x < y -> (x - y) * G (x :: y :: L) = (x - 1) * G (x :: L) - (y - 1) * G (y :: L)).
  { clear. intros x y Hxy.
    destruct (Rtotal_order x 1) as [Hx|[->|Hx]]; [destruct (Rtotal_order y 1) as [Hy|[->|Hy]]| |]; sort_knots;
      set (cs := positives (map (fun k => 1 - k) L)); set (ds := positives (map (fun k => k - 1) L));
      assert (Hcs : positive_weights cs) by apply positives_positive;
      assert (Hds : positive_weights ds) by apply positives_positive.
    - pose proof (race_difference (1 - x) (1 - y) cs ds ltac:(lra) ltac:(lra) Hds). lra.
    - lra.
    - rewrite race_step. field. lra.
    - lra.
    - rewrite !(race_dual cs); try (now right); try (repeat constructor; auto; lra).
      pose proof (race_difference (x - 1) (y - 1) ds cs ltac:(lra) ltac:(lra) Hcs). lra. }
  destruct (Rtotal_order x y) as [H|[->|H]]; [auto | lra |].
  rewrite G_swap. apply Hordered in H. lra.
Qed.

(** For knots on opposite sides of 1 the identity is an average. *)
Lemma G_average a b L : a < b -> G (a :: b :: L) = chance a b * G (a :: L) + (1 - chance a b) * G (b :: L).
Proof. intros. apply Rmult_eq_reg_l with (a - b); [|lra]. rewrite G_identity. unfold chance. field. lra. Qed.

Lemma G_average_behind x a b L : a < b ->
  G (x :: a :: b :: L) = chance a b * G (x :: a :: L) + (1 - chance a b) * G (x :: b :: L).
Proof. intros. rewrite !(G_swap x), <- G_average by easy. apply G_perm. rearrange. Qed.

(** Induction along that average: it ends at lists that lie on one side of 1. *)
Lemma knots_ind (P : list R -> Prop) :
  (forall L L', Permutation L L' -> P L' -> P L) ->
  (forall L, Forall (fun v => v <= 1) L -> P L) ->
  (forall L, upper_orthant L -> P L) ->
  (forall a b L, a < 1 < b -> P (a :: L) -> P (b :: L) -> P (a :: b :: L)) ->
  forall L, P L.
Proof.
  intros Hperm Hlow Hhigh Hstep. induction L as [L IH] using shorter_ind.
  destruct (pick_low L) as [(a & L1 & Ha & H1)|]; [|auto].
  apply (Hperm _ _ H1). destruct (pick_high L1) as [(b & L2 & Hb & H2)|]; [|apply Hlow; constructor; auto; lra].
  apply (Hperm _ (a :: b :: L2)); [auto|]. apply shorter in H1, H2. apply Hstep; [lra | |]; apply IH; simpl; lia.
Qed.

Lemma G_antitone L : forall x y, x <= y -> G (y :: L) <= G (x :: L).
Proof.
  induction L as [L IH] using shorter_ind.
  assert (Hhigh : forall x y, 1 <= x < y -> G (y :: L) <= G (x :: L)).
  { intros x y H. destruct (pick_low L) as [(a & M & Ha & HM)|]; [|rewrite G_all_high by (auto; lra); apply G_range].
    rewrite !(G_skip_perm _ _ _ HM), !(G_swap _ a), !G_average by lra. specialize (IH M (shorter _ _ _ HM)).
    pose proof (IH x y). pose proof (IH a x). pose proof (chance_range a y).
    assert (chance a y <= chance a x) by (apply chance_antitone; lra). nra. }
  assert (Hlow : forall x y, x < y <= 1 -> G (y :: L) <= G (x :: L)).
  { intros x y H. destruct (pick_high L) as [(b & M & Hb & HM)|].
    - rewrite !(G_skip_perm _ _ _ HM), !G_average by lra. specialize (IH M (shorter _ _ _ HM)).
      pose proof (IH x y). pose proof (IH y b). pose proof (chance_range x b).
      assert (chance y b <= chance x b) by (apply chance_antitone; lra). nra.
    - rewrite (G_all_low (x :: L)) by (constructor; auto; lra). apply G_range. }
  intros x y [H| ->]; [|lra].
  pose proof (Hhigh x y). pose proof (Hlow x y). pose proof (Hhigh 1 y). pose proof (Hlow x 1). lra.
Qed.

Lemma G_crossing l h L : l < 1 < h -> G (h :: L) < G (l :: L).
Proof.
  intros H. induction L as [L L' HL IH|L HL|L HL|a b L Hab IHa IHb] using knots_ind.
  - now rewrite !(G_skip_perm _ _ _ HL).
  - rewrite (G_all_low (l :: L)) by (constructor; auto; lra). now apply G_below_one.
  - rewrite G_all_high by easy. now apply G_positive.
  - rewrite !G_average_behind by lra. pose proof (chance_range a b Hab). nra.
Qed.

Lemma G_below x y : Forall2 Rle x y -> forall L, G (L ++ y) <= G (L ++ x).
Proof.
  induction 1 as [|a b x y Hab _ IH]; intros L; [lra|].
  rewrite <- !(G_perm _ _ (Permutation_middle _ _ _)).
  apply Rle_trans with (G (a :: L ++ y)); [now apply G_antitone | apply (IH (a :: L))].
Qed.
