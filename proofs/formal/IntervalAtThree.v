(** The 95% interval for three observations, shortened at both ends by the cap 1/40 above (1/2, 1/2, 70). *)

From Gaffke Require Import Coverage Cones CertifiedCaps.

Definition raised_end (s : list R) : R := Rmin (2 * fold_right Rmin 1 s) (fold_right Rmax 0 s / 70).

Lemma raised_end_below_one s : sample 3 s -> raised_end s < 1.
Proof.
  intros [_ H]. eapply Rle_lt_trans; [apply Rmin_r|]. enough (fold_right Rmax 0 s <= 1) by lra.
  induction H; simpl; [lra | now apply Rmax_lub].
Qed.

Lemma raised_end_rejects s mu : sample 3 s -> 0 < mu <= raised_end s -> cone [1 / 2; 1 / 2; 70] (over mu s).
Proof.
  intros [Hn _] [Hmu He]. destruct s as [|a [|b [|c [|]]]]; try easy.
  pose proof (Rle_trans _ _ _ He (Rmin_l _ _)) as Hleast. pose proof (Rle_trans _ _ _ He (Rmin_r _ _)) as Hgreatest.
  clear He. simpl in *.
  assert (mu <= 2 * a /\ mu <= 2 * b /\ mu <= 2 * c) by (revert Hleast; repeat apply Rmin_case_strong; intros; lra).
  assert (70 * mu <= a \/ 70 * mu <= b \/ 70 * mu <= c) as [|[|]] by (revert Hgreatest; repeat apply Rmax_case; lra);
    [exists [b / mu; c / mu; a / mu] | exists [a / mu; c / mu; b / mu] | exists [a / mu; b / mu; c / mu]];
    (split; [rearrange | repeat (apply Forall2_cons; [apply le_div; lra|]); constructor]).
Qed.

Theorem shorter_interval_at_three_proved : shorter_interval_at_three.
Proof.
  unfold shorter_interval_at_three. cbv zeta.
  assert (He : raised_end [1 / 140; 1 / 140; 1] = 1 / 70).
  { unfold raised_end. simpl. repeat apply Rmin_case_strong; repeat apply Rmax_case_strong; intros; lra. }
  split; [|split; [easy | split]].
  - intros mu laws Hmu. replace (1 / 20) with (1 / 40 + 1 / 40) by lra.
    destruct cap_at_a_tail_level as (_ & Hvalid%merger_finite & _).
    apply (inversion_covers_mean mu Hmu 3 _ _ _ _ _ _ Hvalid Hvalid); try lra.
    + intros s Hs Hinside Hlower Hupper.
      assert (Hkept : forall s mu, sample 3 s -> 0 < mu -> 1 / 40 < capped [1 / 2; 1 / 2; 70] (1 / 40) (over mu s) ->
                                   1 / 40 < K (over mu s) /\ raised_end s < mu).
      { clear. intros s mu Hs Hmu H. split; [eapply Rlt_le_trans; [apply H | apply capped_le]|].
        apply Rnot_le_lt. intro. now apply (Rlt_not_le _ _ H), capped_on_cone, raised_end_rejects. }
      apply Hkept in Hlower, Hupper; auto using sample_reflected; try lra.
      unfold raised_end in *. split; [apply (interval_keeps 3); auto|]; lra.
    + intros s Hs Hend Hconstant. split; [apply (interval_keeps_ends 3); auto; lra|].
      pose proof (raised_end_below_one s Hs). pose proof (raised_end_below_one _ (sample_reflected _ _ Hs)).
      unfold raised_end in *. lra.
  - apply (interval_keeps 3); try lra.
    + split; [easy|]. repeat (apply Forall_cons; [lra|]). constructor.
    + eapply Rlt_le_trans; [apply cap_at_a_tail_level|]. apply K_below. repeat (apply Forall2_cons; [lra|]).
      constructor.
    + apply Rlt_le_trans with (K [2; 2; 2]); [rewrite K_upper; [simpl; lra | apply (Forall_repeat _ 2 3); lra]|].
      apply K_below. repeat (apply Forall2_cons; [lra|]). constructor.
  - fold (raised_end [1 / 140; 1 / 140; 1]). rewrite He. lra.
Qed.
