(** The recurrence in rationals computes K. *)

From Coq Require Import QArith Qreals.
From Gaffke Require Import Statements Race.
Open Scope R_scope.

Lemma Q2R_zero : Q2R 0 = 0.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma Q2R_one : Q2R 1 = 1.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma race_rational_agrees cs : positive_weights (map Q2R cs) -> forall ds, positive_weights (map Q2R ds) ->
  Q2R (race_rational cs ds) = race (map Q2R cs) (map Q2R ds).
Proof.
  induction cs as [|c cs IHc]; intros Hcs ds Hds; [destruct ds; [apply Q2R_one | apply Q2R_zero]|].
  inversion_clear Hcs. induction ds as [|d ds IHd]; [apply Q2R_one|].
  change (race_rational (c :: cs) (d :: ds))
    with (Qred ((c * race_rational (c :: cs) ds + d * race_rational cs (d :: ds)) / (c + d))).
  inversion Hds; subst. rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_div.
  - rewrite !Q2R_plus, !Q2R_mult, IHd, IHc by easy. cbn [map]. rewrite race_step. field. lra.
  - intros E. apply Qeq_eqR in E. rewrite Q2R_plus, Q2R_zero in E. lra.
Qed.

Lemma positives_agree (f : Q -> Q) (g : R -> R) x : (forall k, Q2R (f k) = g (Q2R k)) ->
  map Q2R (filter (fun v => negb (Qle_bool v 0)) (map f x)) = positives (map g (map Q2R x)).
Proof.
  intros Hfg. induction x as [|k x IH]; [easy|]. cbn [map filter]. rewrite <- Hfg.
  destruct (Qle_bool (f k) 0) eqn:E; cbn [negb map].
  - apply Qle_bool_iff, Qle_Rle in E. rewrite Q2R_zero in E. now rewrite positives_drop.
  - rewrite positives_keep, IH; [easy|]. rewrite <- Q2R_zero. apply Qlt_Rlt, Qnot_le_lt.
    rewrite <- Qle_bool_iff. congruence.
Qed.

Theorem rational_K_agrees_proved : rational_K_agrees.
Proof.
  intros x. unfold K_rational, K, cdf.
  replace (0 :: map Q2R x) with (map Q2R (0%Q :: x)) by (simpl; now rewrite Q2R_zero).
  pose proof (positives_agree (fun k => 1 - k)%Q (fun k => 1 - k) (0%Q :: x)) as Hlow.
  pose proof (positives_agree (fun k => k - 1)%Q (fun k => k - 1) (0%Q :: x)) as Hhigh.
  rewrite race_rational_agrees; rewrite ?Hlow, ?Hhigh; auto; intros; now rewrite Q2R_minus, Q2R_one.
Qed.
