(** Finitely supported laws meet the definitions of a law. *)

From Gaffke Require Export Statements Lists.

Lemma average_cons v w atoms f : average ((v, w) :: atoms) f = w * f v + average atoms f.
Proof. reflexivity. Qed.

Lemma average_linear atoms p q f g :
  average atoms (fun x => p * f x + q * g x) = p * average atoms f + q * average atoms g.
Proof. induction atoms as [|[v w] atoms IH]; [unfold average; simpl; ring|]. rewrite !average_cons, IH. ring. Qed.

Section Supported.
  Context (support : R -> Prop) (E : law) (HE : finite_law support E).

  Lemma finite_le f g : (forall x, support x -> f x <= g x) -> E f <= E g.
  Proof.
    intros Hfg. destruct HE as (atoms & H & _ & ->). clear HE.
    induction H as [|[v w] atoms [Hv Hw] _ IH]; [apply Rle_refl|].
    rewrite !average_cons. specialize (Hfg v Hv). simpl in Hw. nra.
  Qed.

  Lemma finite_below_line f c lambda mu :
    (forall x, support x -> f x <= c + lambda * (x - mu)) -> E f <= c + lambda * (E (fun x => x) - mu).
  Proof.
    intros H. apply Rle_trans with (E (fun x => (c - lambda * mu) * 1 + lambda * x)).
    - apply finite_le. intros x Hx. specialize (H x Hx). lra.
    - destruct HE as (atoms & _ & Hsum & ->). rewrite (average_linear _ _ _ (fun _ => 1) (fun x => x)), Hsum. lra.
  Qed.

  Lemma finite_expectation : expectation E.
  Proof.
    pose proof finite_le as Hle. destruct HE as (atoms & _ & _ & ->). split.
    - intros f Hf. apply Rle_trans with (average atoms (fun x => 0 * f x + 0 * f x)); [rewrite average_linear; lra|].
      apply Hle. intros x _. specialize (Hf x). lra.
    - intros p f g h _ _ _ _ H. rewrite <- average_linear. auto.
  Qed.
End Supported.

Theorem finite_laws_are_null_proved : finite_laws_are_null.
Proof.
  intros E [HE Hmean]. split; [apply (finite_expectation _ _ HE)|].
  intros f c lambda _ Hlambda H. apply (finite_below_line _ _ HE) in H. nra.
Qed.

(** If a nonnegative d has mean 0, all the mass lies where d is 0. *)
Lemma finite_constant support E d mu f : finite_law support E ->
  (forall x, support x -> 0 < d x \/ d x = 0 /\ x = mu) -> E d = 0 -> E f = f mu.
Proof.
  intros (atoms & H & Hsum & ->) Hd Hmean. rewrite <- (Rmult_1_r (f mu)), <- Hsum. clear Hsum.
  enough (0 <= average atoms d /\ (average atoms d = 0 -> average atoms f = f mu * average atoms (fun _ => 1)))
    by tauto.
  clear Hmean. induction H as [|[v w] atoms [Hv Hw] _ [IH0 IH]]; [unfold average; simpl; lra|].
  rewrite !average_cons. simpl in Hv, Hw. destruct (Hd v Hv) as [?|[? ->]]; (split; [nra|]); intros; rewrite IH by nra.
  - replace w with 0 by nra. ring.
  - ring.
Qed.

Theorem finite_laws_have_their_mean_proved : finite_laws_have_their_mean.
Proof.
  intros E HE. split; [apply (finite_expectation _ _ HE) | split].
  - intros f c lambda _ H. apply (finite_below_line _ _ HE) in H. lra.
  - intros [Hmu|Hmu] f _; right; rewrite Hmu.
    + apply (finite_constant _ _ (fun x => x) _ _ HE); [intros; lra | easy].
    + apply (finite_constant _ _ (fun x => 1 * 1 + -1 * x) _ _ HE); [intros; lra|].
      destruct HE as (atoms & _ & Hsum & ->). rewrite (average_linear _ _ _ (fun _ => 1) (fun x => x)). lra.
Qed.

Lemma independent_finite n laws : independent n finite_null_law laws -> independent n null_law laws.
Proof. intros [Hn H]. split; [easy|]. revert H. apply Forall_impl, finite_laws_are_null_proved. Qed.

Lemma merger_finite n F : merger n F -> finite_merger n F.
Proof. intros [Hrange H]. split; auto using independent_finite. Qed.
