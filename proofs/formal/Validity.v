(** Theorem 2.1, for every n and every null law. *)

From Gaffke Require Export Chains Reduction.

Lemma K_merger n : merger n K.
Proof. apply merger_by_reduction; [intros x _; pose proof (K_range x); lra|]. intros. now apply K_size. Qed.

Theorem K_is_valid_proved : K_is_valid.
Proof. intros n. apply K_merger. Qed.
