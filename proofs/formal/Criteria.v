(** Section 4's criteria of admissibility, which hold for any merger. *)

From Coq Require Import FunctionalExtensionality.
From Gaffke Require Import Reduction Cones.

Definition mass (ds : list (R * R)) (event : list R -> Prop) : R := Ex ds (fun x => indicator (event x)).

Lemma capacity_by_mass n event c :
  capacity_at_most n event c <-> forall ds, length ds = n -> Forall elementary ds -> mass ds event <= c.
Proof.
  split; [intros H ds <- Hds; now apply H, independent_finite, two_point_finite|].
  intros H laws Hlaws. apply (reduction n); [easy | apply indicator_payoff | easy].
Qed.

Lemma capacity_monotone n (A B : list R -> Prop) c : capacity_at_most n B c ->
  (forall x, input n x -> A x -> B x) -> capacity_at_most n A c.
Proof.
  rewrite !capacity_by_mass. intros HB H ds <- Hds. eapply Rle_trans; [|now apply (HB ds)].
  apply Ex_le; [easy|]. intros x Hx. now apply indicator_le, H, state_input.
Qed.

Lemma merger_capacity n F alpha :
  finite_merger n F -> 0 <= alpha <= 1 -> capacity_at_most n (fun x => F x <= alpha) alpha.
Proof. intros HF Halpha. apply capacity_by_mass. intros ds <- Hds. now apply finite_merger_size. Qed.

Lemma elementary_law_iff E : elementary_law E <-> exists d, elementary d /\ E = two_point d.
Proof.
  assert (Hpoint : forall a, average [(a, 1)] = two_point (a, a))
    by (intros; extensionality f; unfold average, two_point, mix; simpl; ring).
  assert (Hpair : forall a b, average [(a, 1 - chance a b); (b, chance a b)] = two_point (a, b))
    by (intros; extensionality f; unfold average, two_point, mix; simpl; ring).
  split.
  - intros [(a & ? & ->)|(a & b & ? & ? & ->)]; eauto using elementary_point, elementary_pair.
  - intros ([a b] & [[? E']|[]] & ->); simpl in *; [subst b; left; eauto | right; eauto].
Qed.

Theorem capacity_needs_only_elementary_laws_proved : capacity_needs_only_elementary_laws.
Proof.
  intros n event c. rewrite capacity_by_mass. split.
  - intros H laws [<- Hlaws]. assert (exists ds, Forall elementary ds /\ laws = map two_point ds) as (ds & ? & ->).
    { clear H. induction Hlaws as [|? ? (d & ? & ->)%elementary_law_iff _ (ds & ? & ->)];
        [exists [] | exists (d :: ds)]; auto. }
    apply H; [now rewrite map_length | easy].
  - intros H ds <- Hds. apply H. split; [apply map_length|]. apply Forall_map. revert Hds. apply Forall_impl.
    intros d Hd. apply elementary_law_iff. eauto.
Qed.

Theorem rejection_regions_proved : rejection_regions.
Proof.
  intros n F Hrange. split; [split|intros F'; split].
  - intros HF alpha. now apply merger_capacity, merger_finite.
  - intros H. split; [easy|]. intros. now apply H.
  - intros H alpha x _ Hx. specialize (H x Hx). lra.
  - intros H x Hx. apply H; auto. lra.
Qed.

(** The criterion is exact in any class whose rules are at their greatest at x on the set around x, and stay in the
    class when lowered there. *)
Lemma local_criterion n (class : rule -> Prop) (around : list R -> list R -> Prop) F : merger n F -> class F ->
  (forall x, around x x) -> (forall x t, class (lowered F (around x) t)) ->
  (forall F' x y, class F' -> input n x -> input n y -> around x y -> F' y <= F' x) ->
  admissible_among class n F <-> no_room around n F.
Proof.
  intros HF%merger_finite Hclass Hself Hlowered Hgreatest. split.
  - intros Hbest x t Hx Ht. apply NNPP. intros Hroom.
    assert (Hle : forall y, lowered F (around x) t y <= F y) by (intros; apply lowered_rejects; lra).
    apply (Hbest _ (Hlowered x t)).
    + apply merger_finite. split.
      * intros y Hy. pose proof (proj1 HF y Hy). unfold lowered. cases; [apply Rmin_case_strong|]; lra.
      * intros laws alpha Hlaws Halpha. revert laws Hlaws. destruct (classic (t <= alpha < F x)).
        -- apply (capacity_monotone n _ (fun y => F y <= alpha \/ around x y)); [apply NNPP; eauto|].
           intros y _ ?%lowered_rejects. tauto.
        -- apply (capacity_monotone n _ _ _ (merger_capacity n F alpha HF Halpha)).
           intros y Hy [|[Haround]]%lowered_rejects; [easy|]. specialize (Hgreatest F x y Hclass Hx Hy Haround). lra.
    + split; [now intros y _|]. exists x. split; [easy|]. apply Rle_lt_trans with t; [|easy].
      apply lowered_rejects. auto using Rle_refl.
  - intros Hfull F' Hclass' HF' [Hle (x & Hx & Hlt)]. pose proof (proj1 HF' x Hx). pose proof (proj1 HF x Hx).
    destruct (Hfull x (F' x) Hx) as (alpha & Halpha & []); [lra|].
    apply (capacity_monotone n _ _ _ (merger_capacity n F' alpha HF' ltac:(lra))).
    intros y Hy [|Haround]; [specialize (Hle y Hy) | specialize (Hgreatest F' x y Hclass' Hx Hy Haround)]; lra.
Qed.

Theorem admissibility_is_local_proved : admissibility_is_local.
Proof.
  intros n F class HF [Hclass Hlowered]. apply local_criterion; auto. intros ? ? ? _ _ _ ->. lra.
Qed.

Theorem monotone_admissibility_is_local_proved : monotone_admissibility_is_local.
Proof.
  intros n F class HF Hmono.
  split; intros [Hclass Hlowered]; [|intros Hsym]; apply local_criterion; auto using below_refl, cone_refl.
  - intros x t. split; [easy|]. intros y z Hy Hyz. apply lowered_le; eauto using below_trans.
  - intros F' x y [_ Hmono']; auto.
  - intros x t. split; [easy|]. split; [|intros y z Hy Hyz; apply lowered_le; eauto using cone_upward].
    intros y z Hy Hyz. specialize (Hsym y z Hy Hyz). apply Rle_antisym; (apply lowered_le; [lra | now apply cone_perm]).
  - intros F' x y (_ & Hsym' & Hmono') Hx Hy (y' & Hperm & Hle). rewrite (Hsym' y y'); auto.
Qed.

Theorem witnesses_give_admissibility_proved : witnesses_give_admissibility.
Proof.
  intros n F HF Hwitness. assert (Hmerger : merger n F) by now apply finite_laws_suffice_proved.
  split; [easy|]. intros G. apply (admissibility_is_local_proved n F (fun _ => True)); try easy.
  intros x t Hx Ht. destruct (Hwitness x t Hx Ht) as (laws & Hlaws & Hspent). exists t. split; [lra|].
  intros H. specialize (H laws Hlaws). lra.
Qed.

Lemma capacity_exists n event : {c | capacity n event c /\ 0 <= c}.
Proof.
  assert (Hones : length (repeat (1, 1) n) = n /\ Forall elementary (repeat (1, 1) n))
    by (split; [apply repeat_length | apply Forall_repeat, elementary_point; lra]).
  destruct (completeness (fun p => exists ds, (length ds = n /\ Forall elementary ds) /\ p = mass ds event))
    as (c & Hupper & Hleast); [|eauto|].
  - exists 1. intros p (ds & [_ Hds] & ->). apply Ex_at_most; [easy | intros; apply indicator_range].
  - exists c. repeat split.
    + apply capacity_by_mass. intros. apply Hupper. eauto.
    + intros c' H. rewrite capacity_by_mass in H. apply Hleast. intros p (ds & [] & ->). auto.
    + apply Rle_trans with (mass (repeat (1, 1) n) event); [|apply Hupper; eauto].
      rewrite <- (Ex_const (repeat (1, 1) n) 0). apply Ex_le; [easy | intros; apply indicator_range].
Qed.

Lemma finitely_many_states ds : exists all, forall x, state ds x -> In x all.
Proof.
  induction ds as [|d ds [all IH]]; [exists [[]]; inversion 1; now left|].
  exists (map (cons (fst d)) all ++ map (cons (snd d)) all).
  inversion 1 as [|? ? ? ? [-> | ->]]; auto using in_or_app, in_map.
Qed.

Theorem self_calibration_proved : self_calibration.
Proof.
  intros n F HF. set (c alpha := proj1_sig (capacity_exists n (fun x => F x <= alpha))). exists c.
  assert (Hc : forall alpha, capacity n (fun x => F x <= alpha) (c alpha) /\ 0 <= c alpha)
    by (intros; apply (proj2_sig (capacity_exists _ _))). clearbody c.
  assert (Hlevel : forall alpha, 0 <= alpha <= 1 -> c alpha <= alpha) by (intros; now apply Hc, merger_capacity).
  assert (Hbelow : dominates n (fun x => c (F x)) F) by (intros x Hx; now apply Hlevel, HF).
  assert (Hvalid : merger n (fun x => c (F x))).
  { apply merger_by_reduction; [intros x Hx; split; [apply Hc | apply (Rle_trans _ _ _ (Hbelow x Hx)); now apply HF]|].
    (* Among finitely many rejected states, one has the greatest F. *)
    intros ds beta Hn Hds Hbeta. destruct (finitely_many_states ds) as [all Hall].
    destruct (greatest (fun x => c (F x) <= beta) F all) as [Hnone|(w & _ & Hw & Hmax)].
    - apply Ex_at_most; [easy|]. intros x Hx. now rewrite indicator_false by auto.
    - apply Rle_trans with (size ds F (F w)); [apply size_le; auto|]. apply Rle_trans with (c (F w)); [|easy].
      now apply (proj1 (capacity_by_mass n (fun x => F x <= F w) _)); [apply Hc|..]. }
  split; [apply Hc|]. split; [|do 3 (split; [easy|])].
  - intros alpha beta H. apply Hc, (capacity_monotone n _ (fun x => F x <= beta)); [apply Hc | intros; lra].
  - intros [_ Hbest] x Hx. destruct (Hbelow x Hx); [|easy]. destruct (Hbest _ (merger_finite _ _ Hvalid)). split; eauto.
Qed.
