(** The reduction behind Theorems A and B. A cap can spoil a level only under a law that has a state y >= x which the
    cap rejects and K does not: the pinned state. *)

From Gaffke Require Export Validity Cones.

Lemma Forall2_flip {S T} (P : S -> T -> Prop) x y : Forall2 P x y -> Forall2 (fun b a => P a b) y x.
Proof. induction 1; auto. Qed.

Theorem capped_merger n x t : 0 <= t ->
  (forall ds y alpha, Forall elementary ds -> state ds y -> Forall2 Rle x y -> t <= alpha < K y ->
     size ds (capped x t) alpha <= alpha) ->
  merger n (capped x t).
Proof.
  intros Ht H. apply merger_by_reduction; [intros; now apply capped_range|]. intros ds alpha _ Hds Halpha.
  destruct (classic (exists y, state ds y /\ cone x y /\ t <= alpha < K y))
    as [(y & Hy & (y' & Hperm & Hle) & Hlevel)|Hnone].
  - destruct (Permutation_Forall2 Hperm (Forall2_flip _ _ _ Hy)) as (ds' & Hds' & Hy'%Forall2_flip).
    unfold size. rewrite (Ex_perm _ _ Hds') by (intros v w Hvw; now rewrite (capped_perm x t v w)).
    apply (H ds' y'); [now rewrite <- Hds' | easy | easy | now rewrite <- (K_perm _ _ Hperm)].
  - apply Rle_trans with (size ds K alpha); [|now apply K_size]. apply size_le; [easy|].
    intros y Hy [|[]]%capped_rejects; [easy|]. apply Rnot_lt_le. intro. apply Hnone. now exists y.
Qed.
