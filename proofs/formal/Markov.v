(** Markov's inequality as a merger: for one input, where it is K, and for the product of n. *)

From Gaffke Require Import Validity PointMass.

Theorem one_input_proved : one_input.
Proof.
  assert (Hleast : forall F, finite_merger 1 F -> dominates 1 K F).
  { intros F HF x Hx. pose proof (merger_atom_bound 1 F x HF Hx) as H. destruct Hx as [Hn _].
    destruct x as [|v [|]]; try easy. rewrite K_one. unfold atom_bound in H. simpl in H. lra. }
  split; [exact K_one|]. split; [split; [apply K_merger|] | split; [easy|]].
  - intros F HF [_ (x & Hx & Hlt)]. specialize (Hleast F HF x Hx). lra.
  - intros F HF Hbest x Hx. destruct (Hleast F HF x Hx); [|easy]. destruct Hbest. split; eauto.
Qed.

Theorem product_rule_proved : product_rule.
Proof.
  split; [intros n | intros x H; now rewrite K_upper, Rmax_right by auto using product_upper].
  apply merger_by_reduction.
  - intros x _. pose proof (Rmax_l 1 (product x)). split; [apply le_div | apply div_le]; lra.
  - intros ds alpha _ Hds Halpha. destruct (Req_dec alpha 1) as [->|].
    { apply Ex_at_most; [easy | intros; apply indicator_range]. }
    apply Ex_markov; [easy..|]. intros x Hx. pose proof (product_nonneg x (proj2 (state_input ds x Hds Hx))).
    pose proof (div_mul 1 (product x)). unfold indicator, Rmax. destruct (Rle_dec 1 (product x)); cases; nra.
Qed.
