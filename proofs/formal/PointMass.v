(** Lemma 4.11: the most mass that a product null can put on one point, and the bounds on rules that follow. *)

From Gaffke Require Export Reduction PValue.

(** The law that makes v most likely. *)
Definition favouring (v : R) : R * R := if Rle_dec v 1 then (v, v) else (0, v).

Lemma favouring_elementary x : Forall (fun v => 0 <= v) x -> Forall elementary (map favouring x).
Proof.
  intros H. apply Forall_map. revert H. apply Forall_impl. intros v Hv. unfold favouring.
  destruct (Rle_dec v 1); [apply elementary_point | apply elementary_pair]; lra.
Qed.

Lemma favouring_null n x : input n x -> independent n finite_null_law (map two_point (map favouring x)).
Proof. intros [<- Hx]. rewrite <- (map_length favouring). now apply two_point_finite, favouring_elementary. Qed.

Lemma atom_bound_cons v x : atom_bound (v :: x) = 1 / Rmax 1 v * atom_bound x.
Proof. reflexivity. Qed.

Lemma atom_bound_positive x : 0 < atom_bound x.
Proof.
  induction x as [|v x IH]; [apply Rlt_0_1|]. rewrite atom_bound_cons. pose proof (Rmax_l 1 v).
  apply Rmult_lt_0_compat; [apply lt_div; lra | easy].
Qed.

Lemma atom_bound_upper x : upper_orthant x -> atom_bound x = K x.
Proof.
  intros H. rewrite K_upper by easy. induction H as [|v x Hv Hx IH]; [unfold atom_bound; simpl; lra|].
  apply product_upper in Hx. rewrite atom_bound_cons, product_cons, IH, Rmax_right by easy. field. lra.
Qed.

Lemma Ex_at_point ds w v x :
  Ex ds (fun y => indicator (w :: y = v :: x)) = indicator (w = v) * Ex ds (fun y => indicator (y = x)).
Proof. rewrite <- Ex_scale. apply Ex_ext. intros y _. unfold indicator. cases; try lra; congruence. Qed.

Lemma favouring_mass x : Ex (map favouring x) (fun y => indicator (y = x)) = atom_bound x.
Proof.
  induction x as [|v x IH]; [now apply indicator_true|]. cbn [map]. rewrite atom_bound_cons. unfold favouring at 1.
  destruct (Rle_dec v 1); rewrite Ex_cons, !Ex_at_point, IH, (indicator_true (v = v)) by easy.
  - rewrite Rmax_left by lra. lra.
  - rewrite Rmax_right, indicator_false by lra. unfold chance. field. lra.
Qed.

Lemma mass_at_most ds : Forall elementary ds -> forall x, length ds = length x ->
  Ex ds (fun y => indicator (y = x)) <= atom_bound x.
Proof.
  induction 1 as [|[l h] ds Hd _ IH]; intros [|v x] Hn; try easy; [apply indicator_range|].
  rewrite Ex_cons, !Ex_at_point, atom_bound_cons. specialize (IH x ltac:(simpl in Hn; lia)).
  pose proof (atom_bound_positive x). apply elementary_facts in Hd.
  enough (0 <= (1 - chance l h) * indicator (l = v) + chance l h * indicator (h = v) <= 1 / Rmax 1 v) by nra.
  split; [|apply le_div]; unfold indicator, Rmax; destruct (Rle_dec 1 v); cases; subst; nra.
Qed.

(** A nonnegative payoff gets at least m_n(x) times its value at x. *)
Lemma favouring_collects n x f : input n x -> (forall y, 0 <= f y) -> atom_bound x * f x <= Ex (map favouring x) f.
Proof.
  intros [_ Hx] Hf. rewrite <- favouring_mass, Rmult_comm, <- Ex_scale. apply Ex_le; [now apply favouring_elementary|].
  intros y _. specialize (Hf y). unfold indicator. cases; subst; lra.
Qed.

Lemma merger_atom_bound n F x : finite_merger n F -> input n x -> atom_bound x <= F x.
Proof.
  intros [Hrange HF] Hx. specialize (HF _ (F x) (favouring_null n x Hx) (Hrange x Hx)).
  eapply Rle_trans; [|apply HF]. eapply Rle_trans; [|apply (favouring_collects n x _ Hx); intro; apply indicator_range].
  cbv beta. rewrite indicator_true; lra.
Qed.

Theorem point_mass_bound_proved : point_mass_bound.
Proof.
  intros n x Hx. repeat split.
  - intros laws Hlaws. apply (reduction n); [easy | apply indicator_payoff|].
    intros ds Hn Hds. apply mass_at_most; [easy | destruct Hx; congruence].
  - eexists. split; [apply (favouring_null n x Hx) | apply favouring_mass].
  - intros F HF. now apply (merger_atom_bound n).
  - intros P F alpha [HP _] [_ HF] Halpha. eapply Rle_trans; [|apply (HF _ _ (favouring_null n x Hx) Halpha)].
    apply (favouring_collects n); [easy | intro; apply HP].
Qed.

Lemma atom_bound_ones n : atom_bound (ones n) = 1.
Proof. rewrite atom_bound_upper by (apply Forall_repeat; lra). apply K_all_low, Forall_repeat. lra. Qed.

Theorem half_K_is_invalid_proved : half_K_is_invalid.
Proof.
  intros n H. pose proof (merger_atom_bound n _ _ (merger_finite _ _ H) (input_ones n)) as Hbound.
  rewrite atom_bound_ones in Hbound. pose proof (K_range (ones n)). lra.
Qed.
