(** What Theorem 2.2 says of SymPol's p-value and of its interval. *)

From Gaffke Require Import SymmetricPolynomials Quantiles Reduction.

Lemma K_below_p_SP n x : input n x -> K x <= p_SP x.
Proof.
  intros Hx. pose proof (K_range x) as HK.
  assert (Hmax : forall ks c, 0 <= c ->
    fold_right Rmax 0 (map (fun k => mean_product k x) ks) <= c <-> Forall (fun k => mean_product k x <= c) ks).
  { intros ks c Hc. induction ks as [|k ks IH]; simpl; [easy|]. rewrite Forall_cons_iff, <- IH.
    apply Rmax_case_strong; lra. }
  assert (Hbounds : forall k, (k <= n)%nat -> K x * mean_product k x <= 1)
    by (intros; now apply (elementary_symmetric_bounds_proved n)).
  unfold p_SP. rewrite (proj1 Hx). set (M := fold_right _ _ _).
  assert (1 <= M).
  { eapply Rle_trans; [|apply Rmax_l]. unfold mean_product. rewrite e_zero, (proj1 (binomial_ends _)). lra. }
  assert (M <= 1 / K x).
  { apply Hmax; [apply le_div; lra|]. apply Forall_forall. intros k Hk%in_seq. specialize (Hbounds k ltac:(lia)).
    apply le_div; lra. }
  pose proof (div_mul 1 (K x)). apply le_div; nra.
Qed.

Theorem K_is_below_SymPol_proved : K_is_below_SymPol.
Proof.
  intros n. split.
  - intros x Hx. pose proof (K_below_p_SP n x Hx). repeat split; intros; try lra.
    now apply (elementary_symmetric_bounds_proved n).
  - (* Monotonicity is the concavity of an expectation, at the weight 0. *)
    intros laws alpha [_ Hlaws]. unfold Pr. set (f x := indicator (input n x /\ p_SP x <= alpha)).
    apply Rle_trans with ((1 - 0) * expect laws f + 0 * expect laws f); [lra|].
    eapply (expect_concave (fun _ : R => True) (fun v => v) (fun v => v) (fun _ => 0));
      try exact Hlaws; try apply indicator_payoff; try (intros; lra).
    + now intros E [HE _].
    + intros E g c [_ HE] Hg H. apply HE; [easy|]. intros v. specialize (H v I). unfold mix in H. lra.
    + intros x. apply Rle_trans with (f x); [lra|]. apply indicator_le. intros [Hx%K_below_p_SP ?]. lra.
Qed.

Lemma e_over t x : 0 < t -> forall k, e k (over t x) * t ^ k = e k x.
Proof.
  intros Ht. induction x as [|v x IH]; intros [|k]; simpl; try ring. rewrite <- (IH k), <- (IH (S k)). simpl.
  unfold over. field. lra.
Qed.

(** If every mean above L is kept at the level alpha, SymPol's lower end is at most L. *)
Lemma SymPol_end n x alpha L k : sample n x -> (1 <= k <= n)%nat -> 0 <= L ->
  (forall t, L < t -> alpha <= K (over t x)) -> alpha * mean_product k x <= L ^ k.
Proof.
  intros Hx Hk HL Hkept. pose proof (sample_nonneg n x Hx) as Hsigns. set (c := alpha * mean_product k x).
  assert (Hbound : forall t, L < t -> c <= t ^ k).
  { intros t Ht. assert (Hinput : input n (over t x)).
    { split; [unfold over; rewrite map_length; apply Hx|]. apply Forall_map. revert Hsigns. apply Forall_impl. intros.
      apply le_div; lra. }
    destruct (elementary_symmetric_bounds_proved n _ k Hinput (proj2 Hk)) as [H _].
    pose proof (e_nonneg _ (proj2 Hinput) k). specialize (Hkept t Ht). pose proof (pow_lt t k ltac:(lra)).
    unfold c, mean_product, Rdiv. rewrite (proj1 Hx), <- (e_over t x), <- Rmult_assoc by lra.
    apply div_le; [apply binomial_positive|]. assert (alpha * e k (over t x) <= C n k) by nra. nra. }
  apply Rnot_lt_le. intros Hlt. pose proof (pow_le L k HL). clearbody c. destruct HL as [HL| <-].
  - destruct (power_near_one k (L ^ k / c)) as (r & Hr & Hpow); [apply div_lt; lra|].
    specialize (Hbound (L / r) ltac:(apply lt_div; nra)). pose proof (div_mul (L ^ k) c).
    pose proof (pow_lt r k (proj1 Hr)).
    assert ((L / r) ^ k * r ^ k = L ^ k) by now rewrite <- Rpow_mult_distr, div_mul. nra.
  - set (t := Rmin 1 (c / 2)). assert (Ht : 0 < t <= 1 /\ t < c) by (unfold t; apply Rmin_case_strong; lra).
    specialize (Hbound t ltac:(lra)). destruct k as [|k]; [lia|]. pose proof (pow_incr t 1 k ltac:(lra)) as Hsmall.
    rewrite pow1 in Hsmall. simpl in Hbound. nra.
Qed.

Theorem interval_is_inside_SymPol_proved : interval_is_inside_SymPol.
Proof.
  intros n x alpha_L alpha_U Hx ? ? ?.
  destruct (ends_are_apart n x alpha_L alpha_U) as (L & U & HL & HU & ? & ?); [easy..|].
  exists L, U. do 2 (split; [easy|]). do 2 (split; [lra|]).
  intros k Hk. split; apply (SymPol_end n); auto using sample_reflected; try lra; intros t Ht; apply Rnot_lt_le;
    intros Hlt.
  - rewrite <- cdf_lower in Hlt by lra. apply (quantile_at_least _ _ _ _ HL) in Hlt. lra.
  - pose proof (proj1 HU (1 - t)) as Hle. rewrite cdf_upper in Hle by lra. replace (1 - (1 - t)) with t in Hle; lra.
Qed.
