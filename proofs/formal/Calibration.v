(** Proposition 4.7: K spends every level in full. *)

From Gaffke Require Export Validity PointMass.

Lemma K_spends n alpha : (1 <= n)%nat -> 0 <= alpha <= 1 -> largest_probability n (fun y => K y <= alpha) alpha.
Proof.
  intros Hn Halpha. split; [intros laws Hlaws; now apply (K_is_valid_proved n)|].
  enough (exists x, input n x /\ alpha <= size (map favouring x) K alpha) as (x & Hx & Hspent).
  { eexists. split; [apply (favouring_null n x Hx)|]. apply Rle_antisym; [|easy].
    apply K_size; [apply favouring_elementary, Hx | easy]. }
  destruct (Req_dec alpha 0) as [->|].
  - exists (ones n). split; [apply input_ones|]. rewrite <- (Ex_const (map favouring (ones n)) 0) at 1.
    apply Ex_le; [apply favouring_elementary, input_ones | intros; apply indicator_range].
  - assert (1 <= 1 / alpha) by (apply le_div; lra). set (x := [1 / alpha] ++ ones (n - 1)).
    assert (Hx : input n x) by (replace n with (S (n - 1)) at 1 by lia; apply input_cons; [lra | apply input_ones]).
    assert (HK : K x = alpha) by (unfold x; rewrite K_ones, K_one, Rmax_right by easy; field; lra).
    exists x. split; [easy|]. eapply Rle_trans; [|apply (favouring_collects n x _ Hx); intro; apply indicator_range].
    cbv beta. rewrite indicator_true, atom_bound_upper; try lra. constructor; [easy | apply Forall_repeat; lra].
Qed.

Theorem K_is_exactly_calibrated_proved : K_is_exactly_calibrated.
Proof. intros n Hn. split; intros; apply K_spends; auto. pose proof (K_range x). lra. Qed.
