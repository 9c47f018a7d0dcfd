(** Theorem 4.13 and Proposition 4.14: randomizing K on the upper orthant. *)

From Gaffke Require Export Validity PointMass.

(** The greatest point of a set in [0, 1] is not its length, but it has every property that [uniform] asks for. *)
Theorem uniform_exists_proved : uniform_exists.
Proof.
  assert (Hsup : forall A : R -> Prop, {s | is_lub (fun u => u = 0 \/ 0 <= u <= 1 /\ A u) s}).
  { intros A. apply completeness; [exists 1; intros u [|[]]; lra | exists 0; now left]. }
  exists (fun A => proj1_sig (Hsup A)). repeat split.
  - intros A. apply (proj2_sig (Hsup A)). now left.
  - intros A B H. apply (proj2_sig (Hsup A)). intros u Hu. apply (proj2_sig (Hsup B)). specialize (H u). tauto.
  - intros t Ht. destruct (Hsup _) as (s & Hupper & Hleast). simpl.
    apply Rle_antisym; [apply Hleast; intros u Hu | apply Hupper]; lra.
Qed.

Lemma uniform_at_most P (A : R -> Prop) t : uniform P -> 0 <= t -> (forall u, 0 <= u <= 1 -> A u -> u <= t) -> P A <= t.
Proof.
  intros (_ & Hmono & Hlength) Ht H. apply Rle_trans with (Rmin t 1); [|apply Rmin_l].
  rewrite <- (Hlength (Rmin t 1)) by (split; [apply Rmin_glb; lra | apply Rmin_r]).
  apply Hmono. intros u Hu HA. now apply Rmin_glb; auto.
Qed.

Lemma phi_range P F alpha : uniform P -> payoff (phi P F alpha).
Proof. intros HP x. split; [apply HP | apply uniform_at_most; [easy | lra | easy]]. Qed.

Lemma KPi_upper x u : upper_orthant x -> KPi x u = u * K x.
Proof. intros H. unfold KPi. rewrite holds_true, K_upper by easy. lra. Qed.

Lemma KPi_elsewhere x u : ~ upper_orthant x -> KPi x u = K x.
Proof. intros H. unfold KPi. now rewrite holds_false. Qed.

Lemma KPi_size P ds alpha : uniform P -> Forall elementary ds -> 0 <= alpha -> Ex ds (phi P KPi alpha) <= alpha.
Proof.
  intros HP Hds Halpha.
  assert (Hkept : forall x, ~ upper_orthant x -> alpha < K x -> phi P KPi alpha x <= 0).
  { intros x Hx HK. apply uniform_at_most; [easy | lra|]. intros u _. rewrite KPi_elsewhere by easy. lra. }
  destruct (Rle_lt_dec (K (map snd ds)) alpha) as [Htop|Htop].
  - (* K rejects the top state, the only one that may be randomized. *)
    eapply Rle_trans; [|apply (K_size ds alpha Hds Halpha)]. apply Ex_le; [easy|]. intros x Hx.
    unfold indicator. destruct (holds_spec (K x <= alpha)) as [|HK]; [now apply phi_range|].
    apply Hkept; [|lra]. intros Hupper. now rewrite (state_upper_is_top ds x) in HK.
  - (* K rejects nothing, and the randomized Markov inequality applies to the product. *)
    apply Ex_markov; [easy..|]. intros x Hx.
    assert (0 <= alpha * product x) by (apply Rmult_le_pos, product_nonneg, (state_input ds); easy).
    destruct (classic (upper_orthant x)) as [Hupper|Hlow].
    + apply uniform_at_most; [easy..|]. intros u _. rewrite KPi_upper by easy.
      pose proof (K_upper_product x Hupper). pose proof (product_upper x Hupper). pose proof (K_range x). nra.
    + pose proof (K_below _ _ (state_below_top ds x Hds Hx)). specialize (Hkept x Hlow). lra.
Qed.

Theorem KPi_improves_K_proved : KPi_improves_K.
Proof.
  assert (Hcompare : forall x u, 0 <= u <= 1 -> 0 <= KPi x u <= K x /\ (upper_orthant x -> u < 1 -> KPi x u < K x)).
  { intros x u Hu. pose proof (K_range x). destruct (classic (upper_orthant x)).
    - rewrite KPi_upper by easy. split; intros; nra.
    - rewrite KPi_elsewhere by easy. split; [lra | easy]. }
  intros n. split; [intros P HP; split | split].
  - intros x u _ Hu. pose proof (proj1 (Hcompare x u Hu)). pose proof (K_range x). lra.
  - intros laws alpha Hlaws Halpha. apply (reduction n); [easy | now apply phi_range|]. intros. now apply KPi_size.
  - intros x u _ Hu. specialize (Hcompare x u Hu). tauto.
  - exists (ones n). split; [apply input_ones|]. intros u Hu. apply Hcompare; [lra | apply Forall_repeat; lra | lra].
Qed.

Theorem uniform_factor_is_optimal_proved : uniform_factor_is_optimal.
Proof.
  intros P n x HP Hx Hupper. pose proof (K_range x) as HK. destruct (HP) as (_ & Hmono & Hlength). split.
  - intros alpha Halpha. rewrite <- (Hlength (Rmin _ _)) by (split; [apply Rmin_glb, le_div; lra | apply Rmin_l]).
    pose proof (div_mul alpha (K x)). apply Rle_antisym; apply Hmono; intros u Hu; apply Rmin_case_strong; nra.
  - intros F HF. assert (Hbound : forall alpha, 0 <= alpha <= 1 -> K x * phi P F alpha x <= alpha).
    { intros. rewrite <- atom_bound_upper by easy. now apply (point_mass_bound_proved n). }
    split.
    + intros alpha Halpha. specialize (Hbound alpha Halpha). apply Rmin_glb; [now apply phi_range | apply le_div; lra].
    + intros Hrising u Hu. specialize (Hbound _ (proj1 HF x u Hx Hu)). enough (u <= phi P F (F x u) x) by nra.
      rewrite <- (Hlength u Hu) at 1. apply Hmono. intros. apply Hrising; lra.
Qed.
